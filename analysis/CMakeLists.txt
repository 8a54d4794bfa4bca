layer(analysis PACKAGES fftw3f soxr fmt eigen3)
# Linked statically: the shared dlib would bring X11 and BLAS into every process of a run.
find_library(DLIB_ARCHIVE libdlib.a REQUIRED)
target_link_libraries(analysis PUBLIC ${DLIB_ARCHIVE})
# At -O2, GCC 12 vectorises no loop of unknown length.
set_source_files_properties(eeg/bands.cpp PROPERTIES COMPILE_OPTIONS -O3)
