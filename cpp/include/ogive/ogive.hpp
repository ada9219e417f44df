// The C++ library's public classes. docs/cpp.md lists the calls that later releases keep.
#pragma once

#include "ogive/classic_iq_agent.hpp"
#include "ogive/heap_select.hpp"
#include "ogive/interval.hpp"
#include "ogive/iq_agent.hpp"
#include "ogive/moments.hpp"
