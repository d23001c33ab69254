// A Google Benchmark program whose times are given, so that no verdict depends on the machine.
// The file PROGRAM.txt has a line for each benchmark: its microseconds, a trait, and its name.
// The traits in `main` are the program's own, and make no benchmark. In a name, ~ is a line break,
// and a leading @ the current folder.
#include <benchmark/benchmark.h>

#include <fcntl.h>
#include <sched.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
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

// The cores that a new thread may use.
int cores() {
    cpu_set_t allowed;
    std::thread([&] { sched_getaffinity(0, sizeof allowed, &allowed); }).join();
    return CPU_COUNT(&allowed);
}

void run(benchmark::State &state, double microseconds, const std::string &trait) {
    static bool is_filled = false;
    static bool has_table = false;
    is_filled |= trait == "fill";
    if (trait == "error") {
        state.SkipWithError("no device");
    } else if (trait == "crash") {
        std::cerr << "last words\n";
        std::abort();
    } else if (trait == "quit") {
        std::_Exit(0);
    } else if (trait == "hang") {
        fork();
        std::ofstream("hung.txt", std::ios::app) << getpid() << '\n';
        pause();
    } else if (trait == "file") {
        std::ifstream("time.txt") >> microseconds;
    } else if (trait == "scan" && !is_filled) {
        microseconds = 10;
    } else if (trait == "read" && !is_filled) {
        std::abort();
    } else if (trait == "parallel") {
        microseconds /= cores();
    } else if (trait == "logged") {
        std::ofstream("calls.txt", std::ios::app) << microseconds << '\n';
    } else if (trait == "fixture") {
        usleep(400000);
    }
    while (state.KeepRunning()) {
        const bool builds_table = trait == "lazy" && !std::exchange(has_table, true);
        const double scaled = microseconds * (factor != nullptr ? factor() : 1);
        state.SetIterationTime(1e-6 * (builds_table ? 50000 : scaled));
    }
}

void add(double microseconds, const std::string &trait, const std::string &name) {
    auto *added = benchmark::RegisterBenchmark(name.c_str(), run, microseconds, trait);
    if (trait == "real") {
        added->UseRealTime();
        return;
    }
    added->UseManualTime();
    if (trait == "iterations") {
        added->Iterations(3);
    } else if (trait == "min_time") {
        added->MinTime(0.02);
    } else if (trait == "repeats" || trait == "aggregates") {
        added->Repetitions(3)->ReportAggregatesOnly(trait == "aggregates");
    } else if (trait == "threads") {
        added->Threads(2);
    }
}

} // namespace

int main(int argc, char **argv) {
    std::ifstream script(std::string(argv[0]) + ".txt");
    double microseconds = 0;
    std::string trait;
    std::string name;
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
    const size_t count = benchmark::RunSpecifiedBenchmarks();
    if (count > 0 && chatters) {
        std::cout << "all done\n";
    }
    return returns_count ? static_cast<int>(count) : 0;
}
