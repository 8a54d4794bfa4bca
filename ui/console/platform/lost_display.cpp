#include "ui/console/platform/lost_display.hpp"

#include <X11/Xlib.h>

#include <cstdio>
#include <cstdlib>

namespace capnolab {

void end_at_once_if_the_display_is_lost() {
  XSetIOErrorHandler([](Display* /*display*/) -> int {
    std::fputs("capnolab: the display has gone; a run that was under way goes on without this console\n",
               stderr);
    std::_Exit(1);
  });
}

}  // namespace capnolab
