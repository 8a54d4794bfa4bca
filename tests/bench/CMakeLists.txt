# Only ./dev bench builds these.
add_custom_target(benchmarks)
function(benchmark name)
  add_executable(${name}_bench EXCLUDE_FROM_ALL ${name}_bench.cpp)
  target_compile_options(${name}_bench PRIVATE -O2)
  target_link_libraries(${name}_bench PRIVATE ${ARGN})
  add_dependencies(benchmarks ${name}_bench)
endfunction()

benchmark(bus agents ${CMAKE_DL_LIBS})
target_sources(bus_bench PRIVATE transport.cpp lsl_transport.cpp)
benchmark(store core)
benchmark(reaction drivers sim)

benchmark(washout analysis)
benchmark(signals analysis core)

benchmark(console console)
