#pragma once

#include <complex>
#include <memory>
#include <span>
#include <vector>

struct fftwf_plan_s;

namespace capnolab {

/// A real FFT of one size, with its buffers. Neither direction is scaled. Make them on one thread only.
class Fourier {
 public:
  explicit Fourier(std::size_t size);
  Fourier(const Fourier&) = delete;
  Fourier& operator=(const Fourier&) = delete;

  std::span<float> signal() { return signal_; }
  std::span<std::complex<float>> bins() { return bins_; }

  void forward();
  /// Spoils the bins.
  void backward();

 private:
  std::vector<float> signal_;
  std::vector<std::complex<float>> bins_;
  std::shared_ptr<fftwf_plan_s> forward_;
  std::shared_ptr<fftwf_plan_s> backward_;
};

/// The forward FFT of a complex signal.
class ComplexFourier {
 public:
  explicit ComplexFourier(std::size_t size);
  ComplexFourier(const ComplexFourier&) = delete;
  ComplexFourier& operator=(const ComplexFourier&) = delete;

  std::span<std::complex<float>> signal() { return signal_; }
  std::span<const std::complex<float>> bins() const { return bins_; }

  void forward();

 private:
  std::vector<std::complex<float>> signal_;
  std::vector<std::complex<float>> bins_;
  std::shared_ptr<fftwf_plan_s> forward_;
};

/// std::norm goes by way of a square root.
inline float power_of(std::complex<float> bin) { return bin.real() * bin.real() + bin.imag() * bin.imag(); }

}  // namespace capnolab
