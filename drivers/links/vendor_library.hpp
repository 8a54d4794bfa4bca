#pragma once

#include <dlfcn.h>

#include <initializer_list>
#include <string>

#include "drivers/link.hpp"

namespace capnolab {

/// A library that Debian does not package, loaded when first needed. Such libraries start threads of their
/// own, so it is never unloaded.
class VendorLibrary {
 public:
  /// Takes the first of `files` that loads. Both functions throw LinkError.
  VendorLibrary(std::string name, std::initializer_list<const char*> files, const std::string& advice)
      : name_(std::move(name)) {
    std::string why;
    for (const char* file : files) {
      handle_ = dlopen(file, RTLD_NOW | RTLD_LOCAL);
      if (handle_ != nullptr) return;
      if (why.empty()) why = dlerror();
    }
    throw LinkError(name_ + " is not installed (" + why + "); " + advice);
  }

  template <class Function>
  void find(Function& function, const char* symbol) const {
    function = reinterpret_cast<Function>(dlsym(handle_, symbol));
    if (function == nullptr) throw LinkError(name_ + " has no " + symbol + "; install a newer one");
  }

 private:
  std::string name_;
  void* handle_ = nullptr;
};

}  // namespace capnolab
