// A Google Benchmark program whose times are given, so that no verdict depends on the machine.
// The file PROGRAM.txt has a line for each benchmark: its microseconds, a trait, and its name.
// The traits "chatter" and "sleep" are the program's own, and make no benchmark.
#include <benchmark/benchmark.h>

#include <unistd.h>

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <string>

// A library may define it.
extern "C" __attribute__((weak)) double factor();

namespace {

void run(benchmark::State &state, double microseconds, const std::string &trait) {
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
    }
    while (state.KeepRunning()) {
        state.SetIterationTime(microseconds * 1e-6 * (factor != nullptr ? factor() : 1));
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
    while (std::getline(script >> microseconds >> trait >> std::ws, name)) {
        if (trait == "chatter") {
            chatters = true;
            std::cout << name << "\n{\"seed\": " << std::hex << getpid() * 2654435761U
                      << "\nwait: ";
        } else if (trait == "sleep") {
            usleep(static_cast<useconds_t>(microseconds));
        } else {
            add(microseconds, trait, name);
        }
    }
    benchmark::Initialize(&argc, argv);
    if (benchmark::ReportUnrecognizedArguments(argc, argv)) {
        return 1;
    }
    if (benchmark::RunSpecifiedBenchmarks() > 0 && chatters) {
        std::cout << "all done\n";
    }
}
