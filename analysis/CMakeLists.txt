layer(analysis PACKAGES fftw3 fmt)
