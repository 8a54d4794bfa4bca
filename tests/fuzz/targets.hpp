#pragma once

#include <functional>
#include <map>
#include <string>
#include <string_view>

#include "orchestrator/protocol/experiment.hpp"

namespace capnolab::fuzz {

/// Gives any bytes to one parser, and says whether it took anything from them. Refusing them with InputError
/// or MalformedMessage is no fault; any other exception is one.
using Target = std::function<bool(std::string_view input)>;
/// By the name of the target's folder in seeds/.
using Targets = std::map<std::string, Target>;

Targets driver_targets();
Targets message_targets();
Targets file_targets();
const Targets& all_targets();

bool accepts(const Target& target, std::string_view input);

/// Throws std::logic_error if a parser has broken its `promise`.
void require(bool kept, const char* promise);

/// Plays a script to a new driver, and says whether a value came out. A script is the instrument's bytes,
/// where
/// '~' ends a read, and the next letter says what follows: 'w' the driver's next timeout, 't' 50 ms, 's' a
/// second, a digit a command to a blender, and '~' that byte itself.
bool play(const Instrument& instrument, std::string_view script);

/// A new file that only its owner can read, in a folder that is removed at exit.
Path scratch_file(const std::string& name, std::string_view content);

/// The demo on a rig with every kind of stream and role. Nothing of it is ever opened.
const Experiment& example();

}  // namespace capnolab::fuzz
