find_package(GTest REQUIRED)

# Tests spend their time in the libraries, so optimising them only slows the build.
add_compile_options(-O0)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.cpp)
add_library(test_support STATIC ${support_sources})
target_link_libraries(test_support PUBLIC core GTest::gtest)

# Each test program links all of one layer and only what that layer may use, so a forbidden call fails to link.
foreach(folder core analysis drivers sim agents orchestrator cli console)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  if(NOT sources)
    continue()
  endif()
  add_executable(${folder}_tests ${sources})
  target_precompile_headers(${folder}_tests PRIVATE ${standard_headers} <gtest/gtest.h>)
  target_link_libraries(${folder}_tests PRIVATE -Wl,--whole-archive $<TARGET_FILE:${folder}>
                        -Wl,--no-whole-archive ${folder} test_support GTest::gtest_main rapidcheck)
  add_test(NAME ${folder} COMMAND ${folder}_tests --gtest_brief=1)
endforeach()

# Any build runs the fuzz targets on their seeds.
add_library(fuzz_targets OBJECT fuzz/drivers.cpp fuzz/files.cpp fuzz/messages.cpp fuzz/targets.cpp)
target_link_libraries(fuzz_targets PUBLIC orchestrator sim test_support)
add_executable(fuzz_tests fuzz/seeds_test.cpp)
target_link_libraries(fuzz_tests PRIVATE fuzz_targets GTest::gtest_main)
add_test(NAME fuzz COMMAND fuzz_tests --gtest_brief=1)
if(CAPNOLAB_FUZZ)
  add_executable(fuzzer)
  target_link_libraries(fuzzer PRIVATE fuzz_targets -fsanitize=fuzzer)
endif()

# Each stands in for a vendor's library, under its file name.
add_library(nidaqmx SHARED stand_ins/nidaqmx.cpp)
set_target_properties(nidaqmx PROPERTIES SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/stand_ins)

add_library(lsl SHARED stand_ins/lsl.cpp)
set_target_properties(lsl PROPERTIES SOVERSION 2 LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/stand_ins)
if(CAPNOLAB_SANITIZE MATCHES undefined)
  # This check compares C++ types across each call, and liblsl's handles are opaque to the caller.
  target_compile_options(lsl PRIVATE -fno-sanitize=function)
endif()

# These are preloaded into every program that a test starts, sanitized or not.
foreach(name joystick sleep)
  add_library(${name} SHARED stand_ins/${name}.cpp)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/stand_ins)
  target_compile_options(${name} PRIVATE -fno-sanitize=all)
  target_link_options(${name} PRIVATE -fno-sanitize=all)
endforeach()

# Lets the system tests see an export through the XDF project's own reader.
add_executable(xdf_dump peers/xdf_dump.cpp)
target_link_libraries(xdf_dump PRIVATE xdf)
# libxdf itself reads past the end of its buffers, and nothing here is ours to check.
target_compile_options(xdf_dump PRIVATE -fno-sanitize=all)
target_link_options(xdf_dump PRIVATE -fno-sanitize=all)

# Lets them set our periodogram beside Astropy's.
add_executable(periodogram_dump peers/periodogram_dump.cpp)
target_link_libraries(periodogram_dump PRIVATE analysis)

# Debian's Python, which is the one that has pytest and pyzmq.
add_test(NAME system COMMAND /usr/bin/python3 -B -m pytest -p no:cacheprovider -ra ${CMAKE_CURRENT_SOURCE_DIR}/system)
set_tests_properties(system PROPERTIES TIMEOUT 5400
                     ENVIRONMENT "CAPNOLAB=$<TARGET_FILE:capnolab>;PYTEST_DISABLE_PLUGIN_AUTOLOAD=1")

add_subdirectory(bench)
