// SPDX-License-Identifier: GPL-2.0-only

#ifndef DUTY_CYCLE_REGULATOR_H
#define DUTY_CYCLE_REGULATOR_H

#include "ns3/nstime.h"
#include "ns3/object.h"

#include <boost/circular_buffer.hpp>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Keeps one transmitter's on-time within its share of every continuous window.
 *
 * It only keeps the books. The MAC asks before each frame, ACKs and retries included.
 */
class DutyCycleRegulator : public Object
{
  public:
    /// How the budget may be spent.
    enum Policy
    {
        SLIDING_WINDOW, //!< in any pattern, bursts too
        OFF_TIME,       //!< with a pause after each frame, in proportion to its length
        NONE,           //!< without limit
    };

    /// @return the TypeId
    static TypeId GetTypeId();

    /// Set the allowed share of time, in (0, 1].
    void SetDutyCycle(double dutyCycle);

    /// @return the share of time that is enforced; 1 if nothing is
    double GetDutyCycle() const;

    /// @return the length of the window
    Time GetWindow() const;

    /// @return the on-time allowed in one window
    Time GetBudget() const;

    /// @return @p airtime, stretched by the number of budgets that @p count such frames need, and
    /// at most to the pace that the duty cycle allows for ever. Under OFF_TIME it is that pace.
    Time GetPace(Time airtime, uint32_t count) const;

    /// @return the budget less the on-time in the window that ends now. A frame that is on the
    /// air counts in full.
    Time GetRemainingBudget() const;

    /// @return the first instant from now on at which a frame of @p airtime may start, or
    /// Time::Max() if it is longer than the whole budget
    Time GetNextLegalTime(Time airtime) const;

    /// Book a frame of @p airtime that starts now.
    void Record(Time airtime);

  private:
    /// A past transmission.
    struct Burst
    {
        Time start; //!< when it began
        Time end;   //!< when it ended
    };

    Policy m_policy{SLIDING_WINDOW};        //!< how the budget may be spent
    Time m_window;                          //!< length of the window
    double m_dutyCycle{1};                  //!< the sub-band's limit
    boost::circular_buffer<Burst> m_bursts; //!< those that may still count, oldest first
    Time m_total;                           //!< on-time of m_bursts
};

} // namespace ns3

#endif // DUTY_CYCLE_REGULATOR_H
