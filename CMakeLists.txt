cmake_minimum_required(VERSION 3.25)
project(capnolab VERSION 0.1.0 LANGUAGES CXX)

set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

option(CAPNOLAB_TESTS "Build the tests" ON)
set(CAPNOLAB_SANITIZE "" CACHE STRING "Value for -fsanitize, such as address,undefined")
option(CAPNOLAB_FUZZ "Guide the fuzz targets with libFuzzer (needs clang)" OFF)

# Bounds checks stay on in releases: a crash gives air, a wrong number may not.
add_compile_definitions(_GLIBCXX_ASSERTIONS)
add_compile_options(-O2 -g1 -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-sign-conversion
                    -Wno-missing-field-initializers -Werror)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports overlaps that cannot happen in std::string's operator+ (GCC bug 105329).
  add_compile_options(-Wno-restrict)
endif()
if(CAPNOLAB_SANITIZE)
  add_compile_options(-O1 -fsanitize=${CAPNOLAB_SANITIZE} -fno-sanitize-recover=all -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${CAPNOLAB_SANITIZE})
endif()
if(CAPNOLAB_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

find_package(PkgConfig REQUIRED)
find_package(Threads REQUIRED)

# Parsing these is half of the work of compiling a typical file.
set(standard_headers <algorithm> <array> <chrono> <cmath> <deque> <filesystem> <functional> <map> <memory>
    <optional> <set> <span> <string> <vector> <fmt/core.h>)

# One library for each code folder: layer(NAME [USES layers...] [PACKAGES pkg-config names...]).
function(layer name)
  cmake_parse_arguments(ARG "" "" "USES;PACKAGES" ${ARGN})
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${CMAKE_CURRENT_SOURCE_DIR}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/main\\.cpp$")
  add_library(${name} STATIC ${sources})
  target_include_directories(${name} PUBLIC ${PROJECT_SOURCE_DIR})
  target_link_libraries(${name} PUBLIC ${ARG_USES} Threads::Threads)
  target_precompile_headers(${name} PRIVATE ${standard_headers})
  if(ARG_PACKAGES)
    pkg_check_modules(${name}_packages REQUIRED IMPORTED_TARGET GLOBAL ${ARG_PACKAGES})
    target_link_libraries(${name} PUBLIC PkgConfig::${name}_packages)
  endif()
endfunction()

foreach(folder core analysis drivers sim agents orchestrator ui/report ui/cli ui/console)
  add_subdirectory(${folder})
endforeach()

# The programs look for share/capnolab beside their own folder.
install(TARGETS capnolab capnolab-console DESTINATION bin)
install(DIRECTORY protocols config examples DESTINATION share/capnolab PATTERN __pycache__ EXCLUDE)
install(DIRECTORY docs DESTINATION share/doc/capnolab)
install(FILES README.md DESTINATION share/doc/capnolab)

set(CPACK_GENERATOR DEB)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "The capnolab project")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "runs and records human CO2 experiments")
set(CPACK_PACKAGE_DESCRIPTION "Research software, and not a medical device.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_DEPENDS fonts-inter)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS python3-zmq)
include(CPack)

if(CAPNOLAB_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
