#pragma once

#include "Duffing.hpp"
#include "LotkaVolterra.hpp"
#include "Neuron.hpp"
#include "Rectifier.hpp"
