#include "bench/commands/program.hpp"

#include <CLI/CLI.hpp>
#include <iomanip>
#include <iostream>
#include <map>
#include <sstream>

#include "bench/commands/commands.hpp"
#include "testing/subjects/catalog.hpp"

namespace proust::bench {
namespace {

constexpr const char* examples = R"(Examples:
  proust-bench report
  proust-bench validate --seconds 30
  proust-bench map --threads 2 --ops-per-txn 1,16 --updates 0.5 --impl proust,predication,mutex
  proust-bench map --report map.html
  proust-bench simulate --M 64,1024
  proust-bench orders --warehouses 1 --threads 1,2

Exit status: 0 done, 1 a violation or a failure, 2 bad usage, 3 validation inconclusive.)";

constexpr const char* timing_method =
    R"(Each combination of the lists is timed. With none, `map` runs the paper's grid, in about 12 minutes. Updates
aside, the operations are get, min or value. In `queue`, half of the threads push and the others pop, so their
number is 1 or even, and the capacity is at least twice the operations per transaction.

All implementations get the same operations and a fresh instance, and take turns, so that a change in the
machine's speed hits all alike. Each thread is pinned to a CPU if there are enough. An implementation whose
final size disagrees with its results gets no figure. The baselines have two advantages: they are sized
beforehand, and their maps keep no size unless the workload asks for it. Predication and the ordered `stm`
never free a node. JSON adds the machine and each run to the times, commits and aborts by cause.)";

constexpr const char* orders_method =
    R"(This is not a TPC-C result: it has no terminals, think times or durability, and leaves out columns that are
only displayed. It has that benchmark's row counts, skewed keys and five transactions: 45% new orders, of which
1% roll back, 43% payments, and 4% each of order status, delivery and stock level. All implementations run the
same application, in which rows that never change are plain data.

  proust    Map, OrderedMap, Queue, Counter and Ref, with their defaults
  stm       A hash table, an AVL tree and a linked list, all made of Refs, with one for each field that changes.
            A call on a row reads all of those, and writes a field only if it differs.
  stm-rows  The same, with one Ref for a row
  mutex     std::unordered_map, std::map and std::deque under one std::mutex. Appends need no search, and it
            refuses a bad order before it takes the lock, so it undoes nothing.

The baselines' hash tables are sized beforehand. All but stm-rows can be simulated. Each run is checked
against TPC-C's twelve consistency conditions, with the eleventh adjusted for deliveries, and its stock, orders
and takings against the requests. A violation names the condition and the place, and the exit status is 1.)";

constexpr const char* report_method =
    R"(It runs validate, the paper's grid for the map, a smaller grid for a large map and for each other object, and
orders. Large tables have a tenth as many keys as --ops. The page names the processor, the system and the
compiler, and no host, user or path. After a violation it has no times; after a failure the file is unchanged.)";

constexpr const char* simulation_method =
    R"(The real runtime runs on logical threads, each with a clock. An access to memory takes 1 tick. Fetching a
cache line that another thread has written, or taking one for an atomic update, takes 100, and a line goes to
one writer at a time. Caches are unbounded and all cores equally far apart. The mutex waits as a latch does.
Usable parallelism is the ticks of one thread over those of all, so compare implementations by their ticks.)";

// Unlike CLI::Range, this refuses NaN, and a negative number for an unsigned option.
CLI::Validator within(double lowest, double highest) {
  std::ostringstream range;
  range << std::setprecision(12) << lowest << " to " << highest;
  const auto check = [=, range = range.str()](const std::string& text) {
    double number = 0;
    const bool fits = CLI::detail::lexical_cast(text, number) && number >= lowest && number <= highest;
    return fits ? std::string() : text + " is not a number from " + range;
  };
  return {check, range.str()};
}

template <class T>
CLI::Option* add_number(CLI::App& app, const char* name, T& value, double lowest, double highest,
                        const char* help) {
  return app.add_option(name, value, help)->check(within(lowest, highest))->capture_default_str();
}

template <class T>
void add_numbers(CLI::App& app, const char* name, std::vector<T>& values, double lowest, double highest,
                 const char* help) {
  app.add_option(name, values, help)->delimiter(',')->check(within(lowest, highest));
}

void add_key_options(CLI::App& app, Workload& workload) {
  if (workload.structure == Structure::ordered) {
    add_number(app, "--scans", workload.scans, 0, 1, "Share of the operations that scan 20 entries");
  } else {
    add_number(app, "--sizes", workload.sizes, 0, 1, "Share of the operations that are size");
  }
  add_number(app, "--keys", workload.keys, 1, most_keys, "Number of keys, about half of them present");
  add_number(app, "--skew", workload.skew, 0, 10, "Zipf exponent of the keys; 0 is uniform");
}

void add_method_options(CLI::App& app, Method& method) {
  add_number(app, "--runs", method.runs, 1, 1e6, "Measured runs");
  add_number(app, "--warmup", method.warmups, 0, 1e6, "Runs before those");
  app.add_flag_callback("--no-pin", [&] { method.pin = false; }, "Do not pin threads to CPUs");
}

void add_simulate_options(CLI::App& app, SimulateOptions& options) {
  app.add_option("--object", options.objects, "Objects (default: all)")
      ->delimiter(',')
      ->check(CLI::IsMember({"map", "pqueue", "counter"}));
  add_numbers(app, "--threads", options.threads, 1, 1024, "Counts of logical threads (default: 2,4,...,256)");
  add_numbers(app, "--M", options.locations, 1, 1e6, "Table sizes of the map (default: 16,64,256,1024,4096)");
  add_number(app, "--ops-per-txn", options.workload.ops_per_txn, 1, 256, "Operations per transaction");
  add_number(app, "--updates", options.workload.updates, 0, 1, "Share of updates");
  add_key_options(app, options.workload);
  add_number(app, "--transactions", options.transactions, 1, 2000, "Transactions for each thread");
  add_number(app, "--pairs", options.pairs, 1, 1e9, "Pairs of calls for the false conflicts");
  app.add_option("--synth", options.synthesizer, "The proust-synth to ask for predictions")
      ->type_name("FILE");
  app.add_flag("--json", options.json, "Print JSON");
}

void add_mix_options(CLI::App& app, CompareOptions& options) {
  Workload& workload = options.workload;
  add_numbers(app, "--updates", options.updates, 0, 1, "Shares of updates (default: 0,0.25,0.5,0.75,1)");
  add_number(app, "--shrinks", workload.shrinks, 0, 1,
             "Share of the updates that are remove, remove_min or decr");
  if (workload.structure == Structure::counter) {
    add_number(app, "--keys", workload.keys, 1, most_keys, "About twice the value at the start");
  } else {
    add_key_options(app, workload);
  }
}

void add_compare_options(CLI::App& app, CompareOptions& options) {
  Workload& workload = options.workload;
  app.add_option("--impl", options.impls,
                 "Implementations, or `all` (default: proust and the baselines; see `list`)")
      ->delimiter(',');
  add_numbers(app, "--threads", options.threads, 1, 4096,
              "Thread counts (default: 1,2,4,... up to 32 or all CPUs)");
  add_numbers(app, "--ops-per-txn", options.ops_per_txn, 1, 1e6,
              "Operations per transaction (default: 1,2,16,256)");
  if (workload.structure == Structure::queue) {
    add_number(app, "--capacity", workload.keys, 2, most_keys, "Elements that the queue has room for");
  } else {
    add_mix_options(app, options);
  }
  add_number(app, "--work", workload.work, 0, 1e6, "Microseconds of the body's own work in each transaction");
  if (workload.structure == Structure::pqueue) {
    app.add_flag("--pipeline", workload.pipeline, "One thread inserts rising keys and the next removes")
        ->excludes("--updates", "--shrinks", "--sizes", "--skew");
  }
  add_number(app, "--ops", workload.operations, 1, most_operations, "Operations per run, over all threads");
  add_method_options(app, options.method);
  app.add_option("--seed", workload.seed, "Seed of the operations");
  CLI::Option* json = app.add_flag("--json", options.json, "Print JSON");
  app.add_flag("--csv", options.csv, "Print CSV")->excludes(json);
  app.add_option("--report", options.report_file, "Draw the charts into FILE.html, or FILE.svg")
      ->type_name("FILE");
}

void add_orders_options(CLI::App& app, OrdersOptions& options) {
  app.add_option("--impl", options.impls, "Among proust, stm, stm-rows and mutex (default: all)")
      ->delimiter(',');
  add_numbers(app, "--threads", options.threads, 1, 1024,
              "Thread counts (default: 1,2,4,... up to all CPUs; simulated, 2,4,...,256)");
  add_number(app, "--warehouses", options.scale.warehouses, 1, 1e4, "Warehouses, each with 10 districts");
  add_number(app, "--customers", options.scale.customers, 1, 1e6, "Customers in each district");
  add_number(app, "--items", options.scale.items, 1, 1e8, "Items");
  app.add_option("--transactions", options.transactions,
                 "Transactions per run, over all threads (default: 100000; simulated, 5120)")
      ->check(within(1, 2e7));
  add_method_options(app, options.method);
  app.add_option("--seed", options.scale.seed, "Seed of the tables and the transactions");
  app.add_flag("--simulate", options.simulate, "Run logical threads, in place of timing")
      ->excludes("--runs", "--warmup", "--no-pin");
  app.add_flag("--json", options.json, "Print JSON");
}

void list(const Implementations& implementations) {
  for (const Structure structure : structures) {
    std::cout << to_string(structure) << '\n';
    for (const Implementation& each : implementations) {
      if (each.structure == structure)
        std::cout << "  " << std::left << std::setw(28) << each.name << each.description << '\n';
    }
  }
}

int parse_and_run(int argc, char** argv, const Extension& extension) {
  Implementations implementations = extension.implementations;
  for (Implementation& each : bundled_implementations()) implementations.push_back(std::move(each));
  std::string command = "proust-bench";
  for (int i = 1; i < argc; ++i) command += ' ' + std::string(argv[i]);

  CLI::App app("Validates and measures Proust's transactional objects.");
  app.set_version_flag("--version", "proust-bench " PROUST_VERSION);
  app.footer(examples);
  app.require_subcommand(1);
  int status = 0;

  const auto variants = [&] {
    return extension.variants.empty() ? testing::bundled_variants() : extension.variants;
  };

  ReportOptions everything;
  CLI::App& survey = *app.add_subcommand("report", "Validate, time everything, and write one page to share");
  survey.footer(report_method);
  survey.add_option("file", everything.file, "The page")->type_name("FILE")->capture_default_str();
  add_number(survey, "--seconds", everything.seconds, 0, 1e7, "Time to spend on validation");
  add_numbers(survey, "--threads", everything.threads, 1, 1024,
              "Thread counts (default: 1,2,4,... up to all CPUs)");
  add_number(survey, "--ops", everything.operations, 1, 1e7, "Operations per run, over all threads");
  add_method_options(survey, everything.method);
  survey.callback([&] { status = write_report(everything, variants(), implementations); });

  ValidateOptions validation;
  CLI::App& check = *app.add_subcommand("validate", "Check recorded histories of real threads for opacity");
  add_number(check, "--seconds", validation.seconds, 0, 1e7, "Time to spend, shared among the objects");
  add_number(check, "--threads", validation.threads, 2, 16, "Threads");
  check.footer(
      "It runs every bundled object and strategy. Unsound tables run as controls, and must be caught.");
  check.add_option("--seed", validation.seed, "First seed of the transactions");
  check.callback([&] { status = validate(validation, variants(), std::cout); });

  std::map<Structure, CompareOptions> comparisons;
  for (const Structure structure : structures) {
    CompareOptions& options = comparisons.try_emplace(structure, structure).first->second;
    const std::string name(to_string(structure));
    CLI::App& measure = *app.add_subcommand(name, "Time the " + name + " workload");
    measure.footer(timing_method);
    add_compare_options(measure, options);
    measure.callback([&] { compare(options, implementations, command); });
  }

  OrdersOptions application;
  CLI::App& wholesale = *app.add_subcommand("orders", "Time an order-entry application derived from TPC-C");
  wholesale.footer(orders_method);
  add_orders_options(wholesale, application);
  wholesale.callback([&] { trade(application, command, application.json ? std::cerr : std::cout); });

  SimulateOptions simulation;
  CLI::App& scale =
      *app.add_subcommand("simulate", "Run the objects with more logical threads than there are cores");
  scale.footer(simulation_method);
  add_simulate_options(scale, simulation);
  scale.callback([&] { simulate(simulation); });

  ScalingOptions growth;
  CLI::App& grow =
      *app.add_subcommand("scaling", "Check that a transaction's cost is in step with its length");
  grow.footer(
      "It runs one transaction of 10^4, 10^5 and 10^6 reads, updates or nested rollbacks on each object,\n"
      "with cold caches, and fails if a tenfold step costs over 20 times the CPU time or memory.");
  grow.add_option("--object", growth.objects, "Objects (default: all)")->delimiter(',');
  add_number(grow, "--ops", growth.largest, 1e5, 1e8, "Operations of the longest transaction");
  add_number(grow, "--runs", growth.runs, 1, 1e6, "Runs, of which the cheapest counts");
  grow.callback([&] { status = scaling(growth); });

  IdleOptions idlers;
  CLI::App& wait = *app.add_subcommand("idle", "Measure what a job costs while consumers sleep on a queue");
  add_numbers(wait, "--consumers", idlers.consumers, 1, 4096, "Counts of idle consumers (default: 2,256)");
  add_number(wait, "--jobs", idlers.jobs, 1, 1e6, "Jobs, one every 3 ms");
  wait.add_flag("--json", idlers.json, "Print JSON");
  wait.callback([&] { idle(idlers); });

  app.add_subcommand("list", "List the implementations")->callback([&] { list(implementations); });

  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : 2;
  }
  return status;
}

}  // namespace

int run_program(int argc, char** argv, Extension (*extend)()) noexcept {
  try {
    return parse_and_run(argc, argv, extend == nullptr ? Extension{} : extend());
  } catch (const std::exception& error) {
    std::cerr << "proust-bench: " << error.what() << '\n';
    return dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace proust::bench
