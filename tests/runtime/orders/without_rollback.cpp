// proust-bench with a `mutex` that leaves cancelled orders half done. The linker takes this open_on_mutex in
// place of the library's.
#include "bench/commands/program.hpp"
#include "bench/orders/kits/mutex_kit.hpp"
#include "bench/orders/kits/service_on.hpp"

namespace proust::bench::orders {

struct KitWithoutRollback : MutexKit<> {
  static constexpr bool rolls_back = true;
};

std::unique_ptr<Service> open_on_mutex(const Population& start, const Streams& requests) {
  return std::make_unique<ServiceOn<KitWithoutRollback>>(start, requests);
}

}  // namespace proust::bench::orders

int main(int argc, char** argv) { return proust::bench::run_program(argc, argv); }
