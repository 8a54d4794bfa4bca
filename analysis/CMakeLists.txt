layer(analysis PACKAGES fftw3 fftw3f soxr fmt eigen3)
# Linked statically: the shared dlib would bring X11 and BLAS into every process of a run.
find_library(DLIB_ARCHIVE libdlib.a REQUIRED)
target_link_libraries(analysis PUBLIC ${DLIB_ARCHIVE})
