#include "bench/orders/kits/mutex_kit.hpp"
#include "bench/orders/kits/service_on.hpp"

namespace proust::bench::orders {

std::unique_ptr<Service> open_on_mutex(const Population& start, const Streams& requests) {
  return std::make_unique<ServiceOn<MutexKit<>>>(start, requests);
}

}  // namespace proust::bench::orders
