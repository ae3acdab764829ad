// SPDX-License-Identifier: GPL-2.0-only

#include "campaign-progress.h"

#include "ns3/mesh-consensus-error.h"

#include <iostream>
#include <unistd.h>

namespace ns3::meshconsensus
{

using namespace std::chrono_literals;

namespace
{

constexpr const char* CLEAR_LINE = "\r\033[K";

std::string
FormatDuration(uint64_t seconds)
{
    return seconds >= 3600 ? Text(seconds / 3600, " h ", seconds / 60 % 60, " min")
                           : Text(seconds / 60, " min ", seconds % 60, " s");
}

} // namespace

Progress::Progress()
    : m_onTerminal(isatty(STDERR_FILENO) != 0),
      m_start(Clock::now()),
      m_nextShown(m_start + (m_onTerminal ? 0s : 5s))
{
}

Progress::~Progress()
{
    std::cerr << (m_onTerminal ? CLEAR_LINE : "");
}

void
Progress::Show(uint64_t done, uint64_t total, uint64_t fresh)
{
    const auto now = Clock::now();
    if (now < m_nextShown || total == 0)
    {
        return;
    }
    // A log of a long campaign should stay short.
    m_nextShown = now + (m_onTerminal ? 100ms : 5s + (now - m_start) / 10);
    std::string line = Text(done, "/", total, " runs");
    if (fresh > 0)
    {
        const double each =
            std::chrono::duration<double>(now - m_start).count() / static_cast<double>(fresh);
        line += ", ETA " +
                FormatDuration(static_cast<uint64_t>(each * static_cast<double>(total - done)));
    }
    constexpr uint64_t width = 30;
    const uint64_t filled = width * done / total;
    std::cerr << (m_onTerminal ? Text(CLEAR_LINE,
                                      '[',
                                      std::string(filled, '#'),
                                      std::string(width - filled, '.'),
                                      "] ",
                                      line)
                               : line + '\n');
}

} // namespace ns3::meshconsensus
