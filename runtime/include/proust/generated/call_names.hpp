// What a ConflictLog calls a method of a generated object. Generated code passes no names, but it hands the
// engine a closure, and the name of that type says in which member of which class it stands.
#pragma once

#include <cstddef>
#include <cstdlib>
#include <string_view>
#include <typeinfo>
#if defined(__cpp_rtti) && __has_include(<cxxabi.h>)
#include <cxxabi.h>
#define PROUST_HAS_TYPE_NAMES 1
#endif

#include "proust/core/notes.hpp"
#include "proust/support/modules.hpp"

namespace proust::PROUST_BUILD::generated {

struct CallName {
  detail::Text<31> object;
  detail::Text<31> method;
};

// From a name such as `proust::objects::Bank<long>::deposit[abi:cxx11](proust::Txn&, long)::{lambda(...)#1}`.
[[gnu::cold]] inline CallName parse_call_name(std::string_view closure) noexcept {
  CallName name;
  int depth = 0;
  for (std::size_t at = 0; at < closure.size(); ++at) {
    const char letter = closure[at];
    if (depth == 0 && letter == '(') return name;
    depth += letter == '<' || letter == '[' ? 1 : 0;
    if (depth == 0 && closure.substr(at, 2) == "::") name = {name.method, {}};
    if (depth == 0 && letter != ':') name.method.append({&letter, 1});
    depth -= letter == '>' || letter == ']' ? 1 : 0;
  }
  return {};
}

#ifdef PROUST_HAS_TYPE_NAMES
[[gnu::cold, gnu::noinline]] inline CallName demangle_call_name(const char* mangled) noexcept {
  char* const text = abi::__cxa_demangle(mangled, nullptr, nullptr, nullptr);
  const CallName name = text == nullptr ? CallName{} : parse_call_name(text);
  std::free(text);
  return name;
}
#endif

// Without run-time type information, the call has no name.
template <class Closure>
PROUST_PER_MODULE [[gnu::cold, gnu::noinline]] void name_call(detail::CallNote& call) noexcept {
#ifdef PROUST_HAS_TYPE_NAMES
  static const CallName name = demangle_call_name(typeid(Closure).name());
#else
  const CallName name{{}, detail::Text<31>("a method")};
#endif
  call.model = name.object;
  call.method = name.method;
}

}  // namespace proust::PROUST_BUILD::generated
