layer(cli USES orchestrator sim)

add_executable(capnolab main.cpp)
target_link_libraries(capnolab PRIVATE cli)
