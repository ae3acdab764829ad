// SPDX-License-Identifier: GPL-2.0-only

#ifndef RAT_AIRTIME_METER_H
#define RAT_AIRTIME_METER_H

#include "ns3/net-device-container.h"
#include "ns3/rat-net-device.h"

#include <boost/circular_buffer.hpp>

namespace ns3
{

/**
 * @ingroup mesh-consensus
 * Measures what a set of radios puts on the air, ACKs and retries included. It takes nothing from
 * the regulators but the length of their window.
 */
class RatAirtimeMeter
{
  public:
    /// Measure the RatNetDevices among @p devices from now on. It must outlive the run.
    explicit RatAirtimeMeter(const NetDeviceContainer& devices);
    RatAirtimeMeter(const RatAirtimeMeter&) = delete;
    RatAirtimeMeter& operator=(const RatAirtimeMeter&) = delete;

    /// @return the on-time of all radios together
    Time GetTotal() const;
    /// @return the largest share of any one window (an hour) for which any one radio was on
    double GetPeakDuty() const;

  private:
    /// One radio's recent frames.
    struct History
    {
        RatAirtimeMeter* meter;                               //!< the owner
        Time window;                                          //!< of its regulator
        boost::circular_buffer<std::pair<Time, Time>> frames; //!< start and end
        Time total;                                           //!< on-time of @c frames

        /// Count a frame that starts now.
        void Add(const RatFrame& frame, Time airtime);
    };

    std::vector<History> m_histories; //!< one for each radio
    Time m_total;                     //!< on-time of all
    double m_peakDuty{0};             //!< so far
};

} // namespace ns3

#endif // RAT_AIRTIME_METER_H
