#pragma once

#include "../../../src/problems/TimeSchur_LotkaVolterra.hpp"

namespace TimeSchur::Benchmarks {

using LotkaVolterra = Driver::LotkaVolterra;

}  // namespace TimeSchur::Benchmarks
