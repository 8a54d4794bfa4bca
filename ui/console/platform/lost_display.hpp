#pragma once

namespace capnolab {

/// When the X server goes, Xlib calls exit(), which would destroy what other threads are still using.
/// After this, the process ends at once instead.
void end_at_once_if_the_display_is_lost();

}  // namespace capnolab
