// SPDX-License-Identifier: GPL-2.0-only

#ifndef CAMPAIGN_PROGRESS_H
#define CAMPAIGN_PROGRESS_H

#include <chrono>
#include <cstdint>
#include <string>

namespace ns3::meshconsensus
{

/**
 * @ingroup mesh-consensus
 * Progress on standard error: a bar with an ETA on a terminal, and elsewhere a line now and then.
 */
class Progress
{
  public:
    Progress();
    /// Clears the bar.
    ~Progress();

    /// Show that @p done of at most @p total runs are finished, @p fresh of them by this process.
    void Show(uint64_t done, uint64_t total, uint64_t fresh);

  private:
    using Clock = std::chrono::steady_clock; //!< wall time

    bool m_onTerminal;             //!< draw a bar
    Clock::time_point m_start;     //!< of the work
    Clock::time_point m_nextShown; //!< limits the rate
};

} // namespace ns3::meshconsensus

#endif // CAMPAIGN_PROGRESS_H
