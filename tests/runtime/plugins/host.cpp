// usage: host share|unload|refuse OWNER USER. Each is the path of a plugin, or `self` for the one linked in.
#include <dlfcn.h>

#include <atomic>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string_view>
#include <thread>

#include "plugin.hpp"

namespace {

void expect(bool right, const char* what) {
  if (right) return;
  std::fprintf(stderr, "expected: %s\n", what);
  std::_Exit(1);
}

template <class Function>
Callback callback(const Function& function) {
  return {[](void* self) { (*static_cast<const Function*>(self))(); }, const_cast<Function*>(&function)};
}

struct Library {
  explicit Library(const char* path) {
#ifdef WITH_OWN_PLUGIN
    if (std::string_view(path) == "self") {
      plugin = proust_test_plugin();
      return;
    }
#endif
    handle = dlopen(path, RTLD_NOW);
    if (handle == nullptr) expect(false, dlerror());
    plugin = reinterpret_cast<decltype(&proust_test_plugin)>(dlsym(handle, "proust_test_plugin"))();
  }

  void* handle = nullptr;
  const Plugin* plugin = nullptr;
};

void share(const Plugin& a, const Plugin& b) {
  World* world = a.create();
  const auto increase_often = [world](const Plugin* plugin) {
    for (int i = 0; i < 2000; ++i) plugin->increase(world);
  };
  std::thread other(increase_often, &a);
  increase_often(&b);
  other.join();
  expect(a.count(world) == 4000, "no update is lost");
  expect(a.commits() == b.commits(), "one set of statistics");

  a.roll_back_after(callback([&] { b.increase(world); }));
  expect(a.count(world) == 4000, "a transaction nests in another library's");

  unsigned attempts = 0;
  const auto conflict = [&] {
    std::thread(b.increase, world).join();
    b.count(world);
  };
  a.read_around(world, callback(conflict), &attempts);
  expect(attempts == 2, "an abort unwinds from one library into another");
  expect(a.catches_usage_error(callback([&] { b.misuse(); })), "UsageError is one type");

  std::atomic<bool> asleep = false;
  std::thread sleeper([&] { a.await_count(world, 4002, callback([&] { asleep = true; })); });
  while (!asleep) std::this_thread::yield();
  b.increase(world);
  sleeper.join();

  std::atomic<bool> entered = false;
  std::thread rival;
  a.irrevocably(callback([&] {
    rival = std::thread([&] { b.irrevocably(callback([&] { entered = true; })); });
    std::this_thread::sleep_for(std::chrono::milliseconds(30));
    expect(!entered, "irrevocable transactions run one at a time");
  }));
  rival.join();
  b.destroy(world);
}

void unload(const Plugin& owner, const char* path) {
  World* world = owner.create();
  for (int round = 0; round < 3; ++round) {
    std::atomic<bool> readers_turn = false;
    std::atomic<bool> done = false;
    // The thread outlives the library in which it ran its first transaction.
    std::thread writer([&] {
      const Library user(path);
      // Beside a reader, it comes to leave old values for later.
      for (int i = 0; i < 149; ++i) {
        user.plugin->increase(world);
        for (readers_turn = true; readers_turn;) std::this_thread::yield();
      }
      dlclose(user.handle);
      expect(dlopen(path, RTLD_NOW | RTLD_NOLOAD) == nullptr, "the library is unloaded");
      owner.increase(world);
      done = true;
    });
    for (; !done; std::this_thread::yield()) {
      if (readers_turn) owner.count(world), owner.count(world), readers_turn = false;
    }
    writer.join();
  }
  const auto clash_and_unload = [&] {
    const Library user(path);
    user.plugin->clash(world);
    dlclose(user.handle);
    expect(dlopen(path, RTLD_NOW | RTLD_NOLOAD) == nullptr, "a conflict log lets the library go");
  };
  expect(owner.logs_clashes(world, 2, callback([&] { clash_and_unload(), clash_and_unload(); })),
         "a conflict log outlives the library");
  expect(owner.count(world) == 450, "the objects survive");
  const auto visit = [&] {
    std::thread([&] {
      const Library user(path);
      user.plugin->increase(world);
      dlclose(user.handle);
    }).join();
  };
  expect(owner.count_before(world, callback(visit)) == 450,
         "a snapshot outlives a library that saved values for it");
  expect(owner.count_before(world, callback([] {})) == 451, "the library's commit stands");
  owner.destroy(world);
}

void refuse(const Plugin& owner, const Plugin& stranger) {
  World* world = owner.create();
  expect(stranger.is_refused(world), "a separate runtime is refused");
  expect(owner.count(world) == 0, "nothing has changed");
  owner.destroy(world);
  world = stranger.create();
  expect(!stranger.is_refused(world), "it can use its own objects");
  stranger.destroy(world);
}

}  // namespace

int main(int argc, char** argv) {
  expect(argc == 4, "three arguments");
  const std::string_view scenario = argv[1];
  const Plugin& owner = *Library(argv[2]).plugin;
  if (scenario == "unload") {
    unload(owner, argv[3]);
  } else {
    (scenario == "share" ? share : refuse)(owner, *Library(argv[3]).plugin);
  }
}
