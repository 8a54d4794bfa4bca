layer(analysis PACKAGES fftw3)
