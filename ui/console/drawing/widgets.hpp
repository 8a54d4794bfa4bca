#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "core/bus/status_messages.hpp"
#include "orchestrator/client/wording.hpp"
#include "ui/console/drawing/canvas.hpp"

namespace capnolab {

enum class Look { plain, primary, chosen, quiet };

bool button(Canvas& canvas, Box box, std::string_view label, bool enabled = true, Look look = Look::plain);
/// A row of a list. The caller draws its content afterwards. `name` must be unique in the list.
bool clickable(Canvas& canvas, Box box, std::string_view name, bool chosen);
/// True when Enter is pressed in it.
bool text_field(Canvas& canvas, Box box, const char* name, std::string& text, const char* hint = "",
                bool focus = false);

/// Draws a panel with its heading, and returns the room inside.
Box panel(Canvas& canvas, Box box, std::string_view heading);
/// `draw` gets the top of the content, and returns the content's height.
void scrolling(Canvas& canvas, Box box, const char* name, const std::function<float(Box)>& draw,
               bool wheel = true);
/// Covers `box`, and takes the clicks in it, until the frame ends.
void overlay(Canvas& canvas, Box box, const char* name, const std::function<void()>& draw);
bool is_on_screen(const Canvas& canvas, Box box);
/// Returns the width taken.
float badge(Canvas& canvas, Box box, std::string_view words, Colour ground, Colour ink);

/// Each state has a shape of its own, so that colour is never the only sign.
enum class Sign { good, waiting, caution, bad };
void sign(const Canvas& canvas, Box box, Sign which);
Colour ink_of(Sign which);
Sign sign_of(CheckState state);
/// A sign and folded words. Returns the height taken.
float signed_line(Canvas& canvas, Box box, Sign which, std::string_view words);

Colour colour_of(Priority priority);
/// "!!!", "!!" or "!".
std::string marks_of(Priority priority);

/// With as many decimals as its unit deserves, and dashes when missing.
std::string figure(double value, std::string_view unit);

}  // namespace capnolab
