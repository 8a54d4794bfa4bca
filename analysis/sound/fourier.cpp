#include "analysis/sound/fourier.hpp"

#include <fftw3.h>

namespace capnolab {

Fourier::Fourier(std::size_t size)
    : signal_(size),
      bins_(size / 2 + 1),
      forward_(fftwf_plan_dft_r2c_1d(static_cast<int>(size), signal_.data(),
                                     reinterpret_cast<fftwf_complex*>(bins_.data()), FFTW_ESTIMATE),
               fftwf_destroy_plan) {}

void Fourier::forward() { fftwf_execute(forward_.get()); }

void Fourier::backward() {
  if (!backward_) {
    backward_ = {
        fftwf_plan_dft_c2r_1d(static_cast<int>(signal_.size()),
                              reinterpret_cast<fftwf_complex*>(bins_.data()), signal_.data(), FFTW_ESTIMATE),
        fftwf_destroy_plan};
  }
  fftwf_execute(backward_.get());
}

ComplexFourier::ComplexFourier(std::size_t size)
    : signal_(size),
      bins_(size),
      forward_(fftwf_plan_dft_1d(static_cast<int>(size), reinterpret_cast<fftwf_complex*>(signal_.data()),
                                 reinterpret_cast<fftwf_complex*>(bins_.data()), FFTW_FORWARD, FFTW_ESTIMATE),
               fftwf_destroy_plan) {}

void ComplexFourier::forward() { fftwf_execute(forward_.get()); }

}  // namespace capnolab
