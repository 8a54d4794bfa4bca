#pragma once

#include "core/time.hpp"

namespace capnolab {

/// The next time of a regular poll that was `due`. Polls that were missed are not made up for.
inline RunTime next_poll(RunTime due, RunTime now, Duration interval) {
  return due <= now && now < due + interval ? due + interval : now + interval;
}

}  // namespace capnolab
