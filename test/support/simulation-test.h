// SPDX-License-Identifier: GPL-2.0-only

#ifndef SIMULATION_TEST_H
#define SIMULATION_TEST_H

#include "ns3/config.h"
#include "ns3/mesh-scenario.h"
#include "ns3/node-container.h"
#include "ns3/simulator.h"
#include "ns3/vector.h"

#include <functional>
#include <gtest/gtest.h>

namespace ns3::test
{

/// Expect @p statement to exit with status 1 and a message that matches @p pattern.
#define EXPECT_REJECTED(statement, pattern)                                                        \
    EXPECT_EXIT(statement, testing::ExitedWithCode(1), pattern)

/// Leaves the simulator, the run number and the attribute defaults as it found them.
class SimulationTest : public testing::Test
{
  protected:
    void TearDown() override;
};

/// @return new nodes that stand at @p positions
NodeContainer PlaceNodes(const std::vector<Vector>& positions);

/// Call @p action at the absolute @p time.
void At(Time time, std::function<void()> action);

/// @return the rows of the CSV file @p name in test/data, without the header
std::vector<std::vector<std::string>> ReadReference(const std::string& name);

/// Calls a function from a callback, which old releases of ns-3 cannot.
template <class... Args>
struct Sink : SimpleRefCount<Sink<Args...>>
{
    std::function<void(Args...)> function; //!< what to call

    /// Call it.
    void Call(Args... args)
    {
        function(args...);
    }
};

/// Connect @p function to the trace source @p name of @p object, whose arguments are @p Args.
template <class... Args, class Function>
void
Trace(const Ptr<Object>& object, const std::string& name, Function function)
{
    auto sink = Create<Sink<Args...>>();
    sink->function = std::move(function);
    ASSERT_TRUE(object->TraceConnectWithoutContext(name, MakeCallback(&Sink<Args...>::Call, sink)))
        << name;
}

} // namespace ns3::test

#endif // SIMULATION_TEST_H
