#pragma once

namespace capnolab {

/// From now on SIGINT, SIGTERM, SIGHUP and SIGQUIT are counted instead of ending the process, and neither a
/// closed pipe, a file size limit nor the terminal's job control can end or suspend it.
void catch_stop_signals();

int stop_signals();

}  // namespace capnolab
