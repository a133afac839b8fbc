#include "planning/TimeSchur_DeviceChooser.hpp"

#include "TimeSchur_InvalidInput.hpp"

namespace TimeSchur::Details {
namespace {

// In nanoseconds, for loading the kernels and starting the GPU's context. It is an estimate, not
// measured.
constexpr double gpuStart = 5e8;

/// What keeps a solve on the host; null if nothing does.
const char* hostOnlyPart(const Integrator& integrator, const Settings& settings,
                         bool storesPoints) {
  if (!integrator.schedule().events().empty()) return "events are handled on the CPU only";
  if (settings.errorControl && storesPoints)
    return "the points of a solve from a tolerance are kept on the CPU only";
  return nullptr;
}

}  // namespace

DeviceChooser::DeviceChooser(Integrator& integrator, const Settings& settings, bool storesPoints)
    : integrator_(integrator), choice_(settings.hierarchy.device) {
  const char* const obstacle = hostOnlyPart(integrator, settings, storesPoints);
  if (choice_ == DeviceChoice::Gpu) {
    const std::string why =
        obstacle != nullptr ? obstacle : messageOf([&] { gpu_ = &integrator.model().gpuCosts(); });
    if (!why.empty()) throw InvalidInput("\"Hierarchy/Device\" is \"GPU\", but " + why + ".");
  } else if (obstacle != nullptr) {
    choice_ = DeviceChoice::Cpu;
  }
}

void DeviceChooser::choose(const std::function<double()>& expectedTime) {
  if (choice_ == DeviceChoice::Gpu) return integrator_.solveWindowsWith(*gpu_);
  chooseHost();
  if (choice_ == DeviceChoice::Cpu) return;
  const double onHost = expectedTime();
  if (gpu_ == nullptr) {
    if (!(gpuStart < mostRelativeCost * onHost)) return;
    if (!messageOf([&] { gpu_ = &integrator_.model().gpuCosts(); }).empty()) {
      choice_ = DeviceChoice::Cpu;
      return;
    }
  }
  integrator_.solveWindowsWith(*gpu_);
  if (!(expectedTime() < mostRelativeCost * onHost)) chooseHost();
}

}  // namespace TimeSchur::Details
