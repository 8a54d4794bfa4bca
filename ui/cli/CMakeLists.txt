layer(cli USES report sim)

add_executable(capnolab main.cpp)
target_link_libraries(capnolab PRIVATE cli)
