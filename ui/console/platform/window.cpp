#include "ui/console/platform/window.hpp"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_glfw.h>
#include <backends/imgui_impl_opengl3.h>
#include <imgui.h>

#include <map>
#include <stdexcept>
#include <utility>

#include "core/error.hpp"

namespace capnolab {
namespace {

constexpr Point design_size{1366, 768};
constexpr Duration frame_interval = 33ms;
constexpr Duration slowest_frame_interval = 200ms;

[[noreturn]] void fail() {
  const char* why = nullptr;
  glfwGetError(&why);
  throw std::runtime_error(std::string("cannot open a window: ") + (why != nullptr ? why : "no display"));
}

GLFWwindow* open_window(const std::string& title, const Window::Wishes& wishes) {
  if (glfwInit() == GLFW_FALSE) fail();
  int count = 0;
  GLFWmonitor** monitors = glfwGetMonitors(&count);
  if (wishes.monitor > count) throw InputError("--monitor: this computer has " + std::to_string(count));
  // With one monitor, a full screen that nobody asked for would hide the operator's abort button.
  const int chosen = wishes.monitor == 0 ? (count > 1 ? 2 : 0) : wishes.monitor.value_or(0);
  GLFWmonitor* monitor = chosen > 0 ? monitors[chosen - 1] : nullptr;
  const GLFWvidmode* mode =
      count > 0 ? glfwGetVideoMode(monitor != nullptr ? monitor : monitors[0]) : nullptr;
  auto [width, height] =
      wishes.size.value_or(mode != nullptr ? std::pair(mode->width, mode->height) : std::pair(1366, 768));
  if (wishes.monitor && monitor == nullptr && !wishes.size) width /= 2, height /= 2;
  glfwWindowHint(GLFW_AUTO_ICONIFY, GLFW_FALSE);
  glfwWindowHint(GLFW_MAXIMIZED, wishes.size || wishes.monitor ? GLFW_FALSE : GLFW_TRUE);
  GLFWwindow* window = glfwCreateWindow(width, height, title.c_str(), monitor, nullptr);
  if (window == nullptr) fail();
  glfwSetWindowSizeLimits(window, 683, 384, GLFW_DONT_CARE, GLFW_DONT_CARE);
  return window;
}

}  // namespace

Window::Window(const std::string& title, const Wishes& wishes) : window_(open_window(title, wishes)) {
  glfwMakeContextCurrent(window_);
  // Waiting for the monitor can block for good while a window is hidden, and the alarms must go on.
  glfwSwapInterval(0);
  ImGui::CreateContext();
  ImGui_ImplGlfw_InitForOpenGL(window_, false);
  ImGui_ImplOpenGL3_Init("#version 130");
  glfwSetWindowUserPointer(window_, this);
  listen();
}

Window::~Window() {
  ImGui_ImplOpenGL3_Shutdown();
  ImGui_ImplGlfw_Shutdown();
  ImGui::DestroyContext();
  glfwTerminate();
}

Window& Window::owner(GLFWwindow* window) { return *static_cast<Window*>(glfwGetWindowUserPointer(window)); }

void Window::listen() {
  glfwSetKeyCallback(
      window_, [](GLFWwindow* window, int key, int /*scancode*/, int action, int /*modifiers*/) {
        static const std::map<int, Key> meanings{{GLFW_KEY_F12, Key::abort}, {GLFW_KEY_ESCAPE, Key::escape},
                                                 {GLFW_KEY_LEFT, Key::left}, {GLFW_KEY_RIGHT, Key::right},
                                                 {GLFW_KEY_HOME, Key::home}, {GLFW_KEY_UP, Key::up},
                                                 {GLFW_KEY_DOWN, Key::down}, {GLFW_KEY_ENTER, Key::enter}};
        Window& self = owner(window);
        if (action != GLFW_RELEASE && meanings.contains(key)) self.presses_.keys.push_back(meanings.at(key));
        self.repeating_ = action == GLFW_REPEAT;
        if (action != GLFW_REPEAT && key >= 0)
          self.inputs_.push_back({Input::Kind::key, key, action == GLFW_PRESS, self.pointer_});
      });
  glfwSetCharCallback(window_, [](GLFWwindow* window, unsigned letter) {
    if (letter < 128) owner(window).presses_.letters += static_cast<char>(letter);
    if (letter < 128 && !owner(window).repeating_) owner(window).presses_.struck += static_cast<char>(letter);
    owner(window).inputs_.push_back(
        {Input::Kind::letter, static_cast<int>(letter), true, owner(window).pointer_});
  });
  glfwSetMouseButtonCallback(window_, [](GLFWwindow* window, int button, int action, int /*modifiers*/) {
    Window& self = owner(window);
    if (button != GLFW_MOUSE_BUTTON_LEFT) return;
    const float scale = self.canvas_.scale();
    if (action == GLFW_PRESS)
      self.presses_.clicks.push_back({self.pointer_.x / scale, self.pointer_.y / scale});
    self.inputs_.push_back({Input::Kind::button, 0, action == GLFW_PRESS, self.pointer_});
  });
  glfwSetCursorPosCallback(window_, [](GLFWwindow* window, double x, double y) {
    int width = 1;
    int pixels = 1;
    glfwGetWindowSize(window, &width, nullptr);
    glfwGetFramebufferSize(window, &pixels, nullptr);
    const double ratio = static_cast<double>(pixels) / std::max(1, width);
    owner(window).pointer_ = {static_cast<float>(x * ratio), static_cast<float>(y * ratio)};
    owner(window).last_inside_ = owner(window).pointer_;
    owner(window).mouse_moved_ = true;
  });
  glfwSetCursorEnterCallback(window_, [](GLFWwindow* window, int entered) {
    if (entered == GLFW_FALSE) owner(window).pointer_ = {-1, -1};
  });
  glfwSetScrollCallback(window_, [](GLFWwindow*, double /*x*/, double y) {
    ImGui::GetIO().MouseWheel += static_cast<float>(y);
  });
}

/// This Dear ImGui looks at its inputs once a frame, so each press and release is given a frame of its own.
void Window::feed_imgui() {
  ImGuiIO& io = ImGui::GetIO();
  io.DeltaTime = static_cast<float>(std::max(1e-4, to_seconds(HostClock::now() - last_frame_)));
  last_frame_ = HostClock::now();
  const ImVec2 before = std::exchange(io.MousePos, {pointer_.x, pointer_.y});
  for (bool typed = false; !inputs_.empty(); inputs_.pop_front()) {
    const Input input = inputs_.front();
    if (input.kind == Input::Kind::letter) {
      io.AddInputCharacter(input.code);
      typed = true;
      continue;
    }
    const bool control = io.KeysDown[GLFW_KEY_LEFT_CONTROL] || io.KeysDown[GLFW_KEY_RIGHT_CONTROL];
    const bool needs_frame = input.kind == Input::Kind::button || control ||
                             (input.code >= GLFW_KEY_ESCAPE && input.code < GLFW_KEY_LEFT_SHIFT);
    if (needs_frame && typed) break;
    if (input.kind == Input::Kind::button) {
      io.MousePos = {input.pointer.x, input.pointer.y};
      // It must see the pointer arrive before it sees the press.
      if (input.down && (before.x != input.pointer.x || before.y != input.pointer.y)) break;
      io.MouseDown[0] = input.down;
    } else {
      io.KeysDown[input.code] = input.down;
    }
    if (!needs_frame) continue;
    inputs_.pop_front();
    break;
  }
  io.KeyCtrl = io.KeysDown[GLFW_KEY_LEFT_CONTROL] || io.KeysDown[GLFW_KEY_RIGHT_CONTROL];
  io.KeyShift = io.KeysDown[GLFW_KEY_LEFT_SHIFT] || io.KeysDown[GLFW_KEY_RIGHT_SHIFT];
}

void Window::set_playing(bool playing) {
  if (std::exchange(playing_, playing) != playing)
    glfwSetInputMode(window_, GLFW_CURSOR, playing ? GLFW_CURSOR_HIDDEN : GLFW_CURSOR_NORMAL);
}

bool Window::frame(const std::function<void(Canvas&, Box, const Presses&)>& draw) {
  glfwPollEvents();
  while (inputs_.empty() && HostClock::now() < next_frame_) {
    glfwWaitEventsTimeout(std::max(1e-3, to_seconds(next_frame_ - HostClock::now())));
  }
  const HostTime start = HostClock::now();
  int width = 0;
  int height = 0;
  glfwGetFramebufferSize(window_, &width, &height);
  ImGui::GetIO().DisplaySize = {static_cast<float>(std::max(width, 683)),
                                static_cast<float>(std::max(height, 384))};
  const ImVec2 size = ImGui::GetIO().DisplaySize;
  // Everything grows with the window, which covers dense screens too. In steps, as each means new fonts.
  const float scale = std::floor(std::min(size.x / design_size.x, size.y / design_size.y) * 20 + 0.01F) / 20;
  if (canvas_.set_scale(std::clamp(scale, 0.5F, 3.0F))) ImGui_ImplOpenGL3_DestroyDeviceObjects();
  ImGui_ImplOpenGL3_NewFrame();
  feed_imgui();

  const Box whole = canvas_.begin_frame();
  // The first lasts a frame longer than the field does, and would swallow the next key.
  presses_.typing = ImGui::GetIO().WantTextInput && ImGui::IsAnyItemActive();
  presses_.pointer = {last_inside_.x / canvas_.scale(), last_inside_.y / canvas_.scale()};
  if (playing_) presses_.stick_buttons = joystick_.poll(std::exchange(mouse_moved_, false));
  presses_.stick = joystick_.position();
  draw(canvas_, whole, std::exchange(presses_, {}));
  canvas_.end_frame();
  // Frames that only pass input on are not painted, which matters where OpenGL runs on the processor.
  if (inputs_.empty() || start >= next_frame_ + slowest_frame_interval) {
    glViewport(0, 0, width, height);
    const ImVec4 ground = ImGui::ColorConvertU32ToFloat4(colour::ground);
    glClearColor(ground.x, ground.y, ground.z, 1);
    glClear(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(window_);
    // The window takes at most about a quarter of a core from the run.
    next_frame_ =
        start + std::clamp<Duration>(4 * (HostClock::now() - start),
                                     playing_ ? frame_interval / 2 : frame_interval, slowest_frame_interval);
  }
  return glfwWindowShouldClose(window_) == GLFW_FALSE;
}

}  // namespace capnolab
