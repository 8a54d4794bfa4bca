layer(console USES report PACKAGES imgui stb glfw3 x11 gl portaudio-2.0)

add_executable(capnolab-console main.cpp)
target_link_libraries(capnolab-console PRIVATE console)
