// The whole C++ library. docs/cpp.md says what later releases keep.
#pragma once

#include "ogive/agent_group.hpp"
#include "ogive/bootstrap.hpp"
#include "ogive/classic_iq_agent.hpp"
#include "ogive/cpu.hpp"
#include "ogive/exact.hpp"
#include "ogive/heap_select.hpp"
#include "ogive/iq_agent.hpp"
#include "ogive/moments.hpp"
#include "ogive/window_agent.hpp"
