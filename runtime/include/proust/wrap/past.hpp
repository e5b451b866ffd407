// How an object takes part in snapshots. For each open one it has a *past*, a thread-safe class with
//   Past(base)                    notes what is cheap to note; the base is still as it was at the moment
//   keep(base, edit)              saves what the edit is about to lose, unless an earlier call has
//   follow(edit, change, moment)  optional: must call change(), which applies the edit or takes it back
//   view(base)                    optional: what a look gets in place of the base
// A reader must look at the base first and at the past afterwards. If the past has nothing then, the base was
// still as it was at the moment.
#pragma once

#include <atomic>
#include <concepts>
#include <type_traits>
#include <utility>

#include "proust/core/threads.hpp"

namespace proust::PROUST_BUILD::detail {

// The past of a class that can copy itself.
template <class Base>
class WholePast {
 public:
  static constexpr bool needs_its_object = true;

  explicit WholePast(const Base& base) : copy_(base.snapshot()) {}

  static void keep(const Base& /*base*/, const auto& /*edit*/) noexcept {}
  [[nodiscard]] const auto& view(const Base& /*base*/) const noexcept { return copy_; }

 private:
  decltype(std::declval<const Base&>().snapshot()) copy_;
};

// The past of a lazy object, or void if it has none. The bundled objects specialize it for their memos.
template <class Base, class Memo>
struct PastOf : std::type_identity<void> {};

// With a memo, a look need not accept any other type.
template <class Base, class Memo>
  requires requires(const Base& base) {
    base.snapshot();
    requires std::is_void_v<Memo> || std::same_as<decltype(base.snapshot()), Base>;
  }
struct PastOf<Base, Memo> : std::type_identity<WholePast<Base>> {};

// For the destructor of an object.
template <class Past>
PROUST_INLINE inline void forget_pasts(const void* owner) noexcept {
  process().moments.forget<Past>(owner);
}

#if defined(__PIC__) && !defined(__PIE__)  // or else it is the program, which is never unloaded
// A snapshot may outlast a library whose commits have saved values for it.
PROUST_PER_MODULE [[gnu::destructor(101), gnu::used]] inline void disown_pasts() noexcept {
  auto* state = static_cast<Process*>(beacon.state.load(std::memory_order_acquire));
  if (state == nullptr || !state->may_unload(&beacon)) return;
  module_is_unloading.store(true);
  state->moments.disown(&module_is_unloading);
}
#endif

}  // namespace proust::PROUST_BUILD::detail
