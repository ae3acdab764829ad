// SPDX-License-Identifier: GPL-2.0-only

#include "campaign-worker-pool.h"

#include "ns3/mesh-consensus-error.h"

#include <algorithm>
#include <csignal>
#include <cstring>
#include <iostream>
#include <poll.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>
#include <utility>

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace ns3::meshconsensus
{

namespace
{

volatile std::sig_atomic_t g_stopSignal = 0;

void
NoteStop(int signal)
{
    g_stopSignal = signal;
}

/// If the other side has died, the next read tells.
void
SendBytes(int socket, const void* data, size_t size)
{
    const auto* next = static_cast<const char*>(data);
    for (ssize_t sent = 0; size > 0 && (sent = send(socket, next, size, MSG_NOSIGNAL)) > 0;
         next += sent)
    {
        size -= sent;
    }
}

} // namespace

WorkerPool::WorkerPool(uint32_t jobs, Work work)
    : m_work(std::move(work)),
      m_workers(jobs),
      m_oldInterrupt(std::signal(SIGINT, NoteStop)),
      m_oldTerminate(std::signal(SIGTERM, NoteStop))
{
}

WorkerPool::~WorkerPool()
{
    StopAll();
    std::signal(SIGINT, m_oldInterrupt);
    std::signal(SIGTERM, m_oldTerminate);
}

int
WorkerPool::GetStopSignal()
{
    return g_stopSignal;
}

void
WorkerPool::StopAll()
{
    for (Worker& worker : m_workers)
    {
        if (worker.pid != 0)
        {
            kill(worker.pid, SIGKILL);
            waitpid(std::exchange(worker.pid, 0), nullptr, 0);
            close(worker.socket);
        }
    }
}

bool
WorkerPool::HasRoom() const
{
    // With a second task at hand, a worker never waits for the parent.
    return std::any_of(m_workers.begin(), m_workers.end(), [](const Worker& worker) {
        return worker.tasks.size() < 2;
    });
}

void
WorkerPool::Submit(uint64_t task)
{
    Worker& worker =
        *std::min_element(m_workers.begin(), m_workers.end(), [](const Worker& a, const Worker& b) {
            return a.tasks.size() < b.tasks.size();
        });
    worker.tasks.push_back(task);
    if (worker.pid == 0)
    {
        Spawn(worker);
    }
    else
    {
        SendBytes(worker.socket, &task, sizeof task);
    }
}

void
WorkerPool::Spawn(Worker& worker)
{
    int sockets[2];
    std::cout.flush();
    const pid_t pid = socketpair(AF_UNIX, SOCK_STREAM, 0, sockets) == 0 ? fork() : -1;
    if (pid < 0)
    {
        const std::string cause = std::strerror(errno);
        StopAll();
        Reject("cannot start ",
               m_workers.size(),
               " worker processes: ",
               cause,
               "; give fewer --jobs");
    }
    if (pid == 0)
    {
        close(sockets[0]);
        for (const Worker& other : m_workers)
        {
            if (other.pid != 0)
            {
                close(other.socket);
            }
        }
        Serve(sockets[1]);
    }
    close(sockets[1]);
    worker.pid = pid;
    worker.socket = sockets[0];
    for (uint64_t task : worker.tasks)
    {
        SendBytes(worker.socket, &task, sizeof task);
    }
}

void
WorkerPool::Serve(int socket) const
{
    // Ctrl-C reaches the whole process group, and must not look like a crash.
    std::signal(SIGINT, SIG_IGN);
    std::signal(SIGTERM, SIG_DFL);
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL);
#endif
    try
    {
        for (uint64_t task = 0; recv(socket, &task, sizeof task, MSG_WAITALL) == sizeof task;)
        {
            const std::string line = m_work(task) + '\n';
            SendBytes(socket, line.data(), line.size());
        }
    }
    catch (const std::exception& error)
    {
        // It must not unwind into the parent's code, of which this process has a copy.
        std::cerr << "a run threw: " << error.what() << std::endl;
        std::abort();
    }
    std::_Exit(EXIT_SUCCESS);
}

std::optional<WorkerPool::Result>
WorkerPool::Wait()
{
    while (g_stopSignal == 0)
    {
        std::vector<pollfd> sockets;
        for (Worker& worker : m_workers)
        {
            if (const size_t end = worker.input.find('\n'); end != std::string::npos)
            {
                Result result{worker.tasks.front(), worker.input.substr(0, end)};
                worker.input.erase(0, end + 1);
                worker.tasks.pop_front();
                worker.retrying = false;
                return result;
            }
            sockets.push_back({worker.tasks.empty() ? -1 : worker.socket, POLLIN, 0});
        }
        // The timeout catches a signal that comes just before the call.
        constexpr int timeoutMs = 250;
        poll(sockets.data(), sockets.size(), timeoutMs);
        for (size_t i = 0; i < sockets.size() && g_stopSignal == 0; ++i)
        {
            if (sockets[i].revents != 0)
            {
                if (auto crashed = Read(m_workers[i]))
                {
                    return crashed;
                }
            }
        }
    }
    return std::nullopt;
}

std::optional<WorkerPool::Result>
WorkerPool::Read(Worker& worker)
{
    char buffer[4096];
    if (const ssize_t size = read(worker.socket, buffer, sizeof buffer); size > 0)
    {
        worker.input.append(buffer, size);
        return std::nullopt;
    }
    int status = 0;
    waitpid(std::exchange(worker.pid, 0), &status, 0);
    close(worker.socket);
    worker.input.clear();
    if (WIFEXITED(status) && WEXITSTATUS(status) == EXIT_FAILURE)
    {
        // The worker has said what is wrong with the input, and it is wrong for every task.
        StopAll();
        std::_Exit(EXIT_FAILURE);
    }
    std::optional<Result> crashed;
    if (worker.retrying)
    {
        crashed = Result{worker.tasks.front(), std::nullopt};
        worker.tasks.pop_front();
    }
    worker.retrying = !worker.retrying;
    if (!worker.tasks.empty())
    {
        Spawn(worker);
    }
    return crashed;
}

} // namespace ns3::meshconsensus
