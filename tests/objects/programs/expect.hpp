// What the programs that use generated objects have in common.
#pragma once

#include <cstdio>
#include <cstdlib>
#include <functional>
#include <future>
#include <proust/proust.hpp>

#define EXPECT(...) \
  ((__VA_ARGS__) ? void() : (std::printf("line %d: %s\n", __LINE__, #__VA_ARGS__), std::exit(1)))

template <class Error>
bool throws(const std::function<void()>& action) try {
  action();
  return false;
} catch (const Error&) {
  return true;
}

// One type for all bodies, which keeps a program quick to compile.
using Body = std::function<void(proust::Txn&)>;
inline void run(const Body& body) { proust::atomically(body); }
inline void meanwhile(const Body& body) { std::async(std::launch::async, run, body).get(); }
