#pragma once

// The program's side of a module with GPU kernels. The module is loaded only when a GPU is wanted,
// so that the program also runs where there is no driver for one.

#include <dlfcn.h>

#include <stdexcept>
#include <string>

#include "sweeps/TimeSchur_Gpu.hpp"

namespace TimeSchur::Details {

/// A GpuOpener. Module::load() gives what dlopen() does.
template <class Module, class Model>
std::shared_ptr<const Gpu> openInModule(const void* model, NodeRank node) {
  void* const module = Module::load();
  void* const entry = module != nullptr ? dlsym(module, "timeschurGpuOpener") : nullptr;
  if (entry == nullptr)
    throw std::runtime_error(std::string("the GPU's kernels cannot be loaded: ") + dlerror());
  GpuOpener* const open = reinterpret_cast<GpuOpener* (*)(const char*, std::size_t)>(entry)(
      typeid(Model).name(), sizeof(Model));
  if (open == nullptr) throw std::runtime_error("the GPU's kernels are those of another build");
  return open(model, node);
}

template <class Module, class... Models>
bool registerModule() {
  (registerGpuKernels(typeid(Models), openInModule<Module, Models>), ...);
  return true;
}

}  // namespace TimeSchur::Details
