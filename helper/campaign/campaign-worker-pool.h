// SPDX-License-Identifier: GPL-2.0-only

#ifndef CAMPAIGN_WORKER_POOL_H
#define CAMPAIGN_WORKER_POOL_H

#include <deque>
#include <functional>
#include <optional>
#include <string>
#include <sys/types.h>
#include <vector>

namespace ns3::meshconsensus
{

/**
 * @ingroup mesh-consensus
 * Runs numbered tasks in child processes, as ns-3 holds one simulation a process.
 *
 * A task whose process dies is tried once more in a new one, so that a worker which was killed
 * from outside loses nothing. While a pool exists it catches SIGINT and SIGTERM.
 */
class WorkerPool
{
  public:
    /// Computes one line of text for a task. It runs in a child.
    using Work = std::function<std::string(uint64_t task)>;

    /// What became of a task.
    struct Result
    {
        uint64_t task;                   //!< which one
        std::optional<std::string> line; //!< nothing if it crashed twice
    };

    /// A pool of at most @p jobs processes that do @p work.
    WorkerPool(uint32_t jobs, Work work);
    /// Ends the processes.
    ~WorkerPool();
    WorkerPool(const WorkerPool&) = delete;
    WorkerPool& operator=(const WorkerPool&) = delete;

    /// @return whether Submit() would keep a process busier
    bool HasRoom() const;
    /// Have @p task done.
    void Submit(uint64_t task);
    /// Wait for a submitted task. If a task refuses its input, this process exits too.
    /// @return the result; nothing if a signal asks the program to stop
    std::optional<Result> Wait();
    /// @return the signal that asked the program to stop, or 0
    static int GetStopSignal();

  private:
    /// A child process.
    struct Worker
    {
        pid_t pid{0};               //!< 0 until it is needed
        int socket{-1};             //!< tasks go out, lines come in
        std::deque<uint64_t> tasks; //!< the first is in progress
        bool retrying{false};       //!< the first task has crashed before
        std::string input;          //!< read, but not yet returned
    };

    /// Start the process of @p worker, and send it the tasks that it has.
    void Spawn(Worker& worker);
    /// A child's life: serve the tasks that come on @p socket.
    [[noreturn]] void Serve(int socket) const;
    /// Read from @p worker. @return a result, if its task has crashed for good
    std::optional<Result> Read(Worker& worker);
    /// End all processes.
    void StopAll();

    Work m_work;                   //!< what the children do
    std::vector<Worker> m_workers; //!< the children
    void (*m_oldInterrupt)(int);   //!< handler of SIGINT before the pool
    void (*m_oldTerminate)(int);   //!< handler of SIGTERM before the pool
};

} // namespace ns3::meshconsensus

#endif // CAMPAIGN_WORKER_POOL_H
