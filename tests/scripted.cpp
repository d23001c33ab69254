// A Google Benchmark program whose times are given, so that no verdict depends on the machine.
// The file PROGRAM.txt has a line for each benchmark: its microseconds, a trait, and its name.
// The traits in `main` are the program's own, and make no benchmark. In a name, ~ is a line break,
// and a leading @ the current folder. A trait that starts with "cpu-" makes a benchmark that
// declares no clock, and whose time is added to the clocks that Google Benchmark reads.
#include <benchmark/benchmark.h>

#include <fcntl.h>
#include <sched.h>
#include <sys/epoll.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>
#include <ctime>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <string>
#include <thread>
#include <utility>
#include <vector>

// A library may define it.
extern "C" __attribute__((weak)) double factor();

namespace {

thread_local long long pretended_ns = 0;
int exit_status = 0;

// The cores that a new thread may use.
int cores() {
    cpu_set_t allowed;
    std::thread([&] { sched_getaffinity(0, sizeof allowed, &allowed); }).join();
    return CPU_COUNT(&allowed);
}

// Counts the processes that have got this far, in a file that they share.
long count_start() {
    std::ofstream log("starts.txt", std::ios::app);
    log << 'x' << std::flush;
    return log.tellp();
}

void misbehave(benchmark::State &state, const std::string &trait) {
    static const long start = trait == "flaky" ? count_start() : 0;
    const bool is_long = state.max_iterations > 2000;
    if (trait == "error") {
        state.SkipWithError("no device");
    } else if (trait == "crash" || (trait == "late" && is_long) || start == 3 || start == 4) {
        std::cerr << "last words\n";
        std::abort();
    } else if (trait == "quit") {
        std::_Exit(0);
    } else if (trait == "wrong") {
        exit_status = 1;
    } else if (trait == "hang") {
        fork();
        std::ofstream("hung.txt", std::ios::app) << getpid() << '\n';
        pause();
    }
}

// Returns the time of an iteration, where that depends on what has happened before.
double set_up(double microseconds, const std::string &trait) {
    static bool is_filled = false;
    is_filled |= trait == "fill";
    if (trait == "file") {
        std::ifstream("time.txt") >> microseconds;
    } else if (trait == "save") {
        std::ofstream("time.txt") << microseconds;
        microseconds = 100;
    } else if (trait == "scan" && !is_filled) {
        microseconds = 10;
    } else if (trait == "read" && !is_filled) {
        std::abort();
    } else if (trait == "parallel") {
        microseconds /= cores();
    } else if (trait == "logged") {
        std::ofstream("calls.txt", std::ios::app) << microseconds << '\n';
    } else if (trait == "placed") {
        cpu_set_t allowed;
        sched_getaffinity(0, sizeof allowed, &allowed);
        std::ofstream("cores.txt", std::ios::app) << CPU_COUNT(&allowed) << '\n';
    } else if (trait == "fixture") {
        usleep(400000);
    }
    return microseconds * (factor != nullptr ? factor() : 1);
}

// Returns the time of one iteration. Where a trait has a rare cost, the script gives that cost.
double iterate(double microseconds, const std::string &trait, long index) {
    static bool is_first = true;
    if (trait == "lazy" && std::exchange(is_first, false)) {
        return 50000;
    }
    if (trait == "cold") {
        return std::exchange(is_first, false) ? microseconds : 1;
    }
    if (trait == "flush") {
        return index % 1000 == 999 ? 100 + microseconds : 100;
    }
    if ((trait == "sleep" && index % 50 == 0) || (trait == "nap" && index % 2000 == 1999)) {
        usleep(trait == "nap" ? 100000 : 2000);
    } else if (trait == "helper" && index == 0) {
        std::thread([] {
            for (volatile int i = 0; i < 3000000; i = i + 1) {
            }
        }).join();
    }
    return microseconds;
}

void run(benchmark::State &state, double microseconds, std::string trait) {
    const bool is_manual = trait.rfind("cpu-", 0) != 0;
    trait.erase(0, is_manual ? 0 : 4);
    misbehave(state, trait);
    microseconds = set_up(microseconds, trait);
    for (long index = 0; state.KeepRunning(); index++) {
        const double took = iterate(microseconds, trait, index);
        pretended_ns += static_cast<long long>(1000 * took);
        state.SetIterationTime(is_manual ? 1e-6 * took : 0);
    }
    if (trait == "bytes" || trait == "total") {
        const auto bytes = static_cast<int64_t>(microseconds);
        state.SetBytesProcessed(trait == "bytes" ? state.iterations() * bytes : 4096);
    }
}

void add(double microseconds, const std::string &trait, const std::string &name) {
    auto *added = benchmark::RegisterBenchmark(name.c_str(), run, microseconds, trait);
    if (trait == "real") {
        added->UseRealTime();
        return;
    }
    if (trait.rfind("cpu-", 0) != 0) {
        added->UseManualTime();
    }
    if (trait == "iterations" || trait == "cold") {
        added->Iterations(trait == "cold" ? 1 : 3);
    } else if (trait == "min_time") {
        added->MinTime(0.02);
    } else if (trait == "repeats" || trait == "aggregates") {
        added->Repetitions(3)->ReportAggregatesOnly(trait == "aggregates");
    } else if (trait == "threads") {
        added->Threads(2);
    }
}

// As an event loop may, it takes any failure to wait for fatal. A stop signal causes one. On a busy
// machine the thread may learn of it too late, so the handler makes the end certain.
void start_event_loop() {
    std::signal(SIGCONT, [](int) { std::_Exit(1); });
    std::thread([] {
        epoll_event event;
        epoll_wait(epoll_create1(0), &event, 1, -1);
        std::_Exit(1);
    }).detach();
    usleep(20000);
}

size_t run_all(const std::string &way) {
    benchmark::ConsoleReporter display;
    benchmark::ConsoleReporter file;
    if (way == "filter") {
        return benchmark::RunSpecifiedBenchmarks("^[ab]");
    }
    if (way == "reporter" || way == "reporters") {
        return benchmark::RunSpecifiedBenchmarks(way == "reporters" ? &display : nullptr, &file);
    }
    if (way == "batches") {
        benchmark::RunSpecifiedBenchmarks(&display);
        benchmark::ClearRegisteredBenchmarks();
        add(100, "-", "later");
        return benchmark::RunSpecifiedBenchmarks(&display);
    }
    return benchmark::RunSpecifiedBenchmarks();
}

} // namespace

// Google Benchmark and the C++ library call this in place of the C library's.
extern "C" int clock_gettime(clockid_t clock, timespec *time) {
    *time = {};
    if (clock != CLOCK_THREAD_CPUTIME_ID) {
        syscall(SYS_clock_gettime, clock, time);
    }
    const long long nanoseconds = time->tv_nsec + pretended_ns;
    *time = {time->tv_sec + nanoseconds / 1000000000, nanoseconds % 1000000000};
    return 0;
}

int main(int argc, char **argv) {
    std::ifstream script(std::string(argv[0]) + ".txt");
    double microseconds = 0;
    std::string trait;
    std::string name;
    std::string way;
    bool chatters = false;
    bool returns_count = false;
    std::string own_output = "--benchmark_out=own.json";
    std::vector<char *> words(argv, argv + argc);
    while (std::getline(script >> microseconds >> trait >> std::ws, name)) {
        if (trait == "chatter") {
            chatters = true;
            std::cout << name << "\n{\"seed\": " << std::hex << getpid() * 2654435761U
                      << "\nwait: ";
        } else if (trait == "sleep") {
            usleep(static_cast<useconds_t>(microseconds));
        } else if (trait == "main") {
            way = name;
        } else if (trait == "events") {
            start_event_loop();
        } else if (trait == "count") {
            returns_count = true;
        } else if (trait == "out") {
            words.push_back(own_output.data());
        } else if (trait == "lock") {
            if (flock(open(".", O_RDONLY), LOCK_EX | LOCK_NB) != 0) {
                return 1;
            }
        } else {
            std::replace(name.begin(), name.end(), '~', '\n');
            if (name[0] == '@') {
                name.replace(0, 1, std::filesystem::current_path().string());
            }
            add(microseconds, trait, name + (trait == "team" ? std::to_string(cores()) : ""));
        }
    }
    argc = static_cast<int>(words.size());
    benchmark::Initialize(&argc, words.data());
    if (benchmark::ReportUnrecognizedArguments(argc, words.data())) {
        return 1;
    }
    const size_t count = run_all(way);
    if (count > 0 && chatters) {
        std::cout << "all done\n";
    }
    if (exit_status != 0) {
        std::cerr << "a result was wrong\n";
    }
    return returns_count ? static_cast<int>(count) : exit_status;
}
