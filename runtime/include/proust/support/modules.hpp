// Lets the modules of a process, its program and its shared libraries, find each other's state. Symbols
// cannot do that: RTLD_LOCAL, hidden visibility, version scripts and -Bsymbolic each give a module its own
// copy. So each module has a private beacon, and an ELF note that tells the others where it is.
//
// That works across a mix of GCC and Clang too. It needs 64-bit Linux; elsewhere the linker must merge the
// symbols. A module gets a separate runtime if it is loaded with dlmopen, cannot find the notes
// (.note.proust), or was built with another version of Proust or layout of the standard library. Its
// transactions do not nest in the others', and a call on their objects throws UsageError. The first module
// that includes Proust is never unloaded.
#pragma once

#include <dlfcn.h>

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <cstring>
#include <span>

#include "proust/support/hooks.hpp"

#if defined(__linux__) && defined(__LP64__)
#define PROUST_PER_MODULE [[gnu::visibility("hidden")]]
#define PROUST_HAS_NOTES 1
#else
#define PROUST_PER_MODULE [[gnu::visibility("default")]]  // here the linker has to merge the copies
#define PROUST_HAS_NOTES 0
#endif

namespace proust::PROUST_BUILD::detail {

// Every version of the runtime reads this, so it must never change.
struct Beacon {
  std::atomic<void*> state{nullptr};
  std::uint64_t layout = 0;  // of the state; modules share it only if they agree on this
};

#if PROUST_HAS_NOTES

PROUST_PER_MODULE [[gnu::used]] inline constinit Beacon beacon asm(PROUST_BEACON);

// The note's one field is the distance to the beacon, which needs no relocation at load time.
// clang-format off
asm(".pushsection .note.proust, \"a\", %note\n"
    ".balign 4\n"
    ".long 7, 4, 1\n"
    ".asciz \"Proust\"\n"
    ".balign 4\n"
    ".hidden " PROUST_BEACON "\n"
    ".long " PROUST_BEACON " - .\n"
    ".popsection");
// clang-format on

// What <link.h> declares, less the thousands of macros that it would bring into every program.
namespace elf {

struct Segment {
  static constexpr std::uint32_t of_notes = 4;

  std::uint32_t type, flags;
  std::uint64_t offset, address, physical_address, file_size, size, alignment;
};

struct Module {
  const char* base;
  const char* name;
  const Segment* segments;
  std::uint16_t segment_count;
};

struct Note {
  std::uint32_t name_size, content_size, type;
};

// Stops at the first visit that returns other than 0. Until then no module comes or goes, and other callers
// wait.
[[gnu::visibility("default")]] int for_each_module(int (*visit)(Module*, std::size_t, void*),
                                                   void* context) asm("dl_iterate_phdr");

template <class Visit>
PROUST_PER_MODULE void find_module(Visit visit) noexcept {
  for_each_module([](Module* module, std::size_t /*size*/,
                     void* context) { return (*static_cast<Visit*>(context))(*module) ? 1 : 0; },
                  &visit);
}

}  // namespace elf

inline void* state_in(const elf::Module& module, std::uint64_t layout) noexcept {
  for (const elf::Segment& segment : std::span(module.segments, module.segment_count)) {
    if (segment.type != elf::Segment::of_notes) continue;
    const std::size_t unit = segment.alignment == 8 ? 8 : 4;
    const auto padded = [unit](std::size_t size) { return (size + unit - 1) / unit * unit; };
    const char* notes = module.base + segment.address;
    for (std::size_t at = 0; at + sizeof(elf::Note) <= segment.size;) {
      elf::Note note{};
      std::memcpy(&note, notes + at, sizeof(note));
      const char* name = notes + at + sizeof(note);
      const std::size_t content = padded(at + sizeof(note) + note.name_size);
      at = padded(content + note.content_size);
      if (at > segment.size || note.type != 1 || note.name_size != 7 || std::memcmp(name, "Proust", 7) != 0)
        continue;
      std::int32_t distance = 0;
      std::memcpy(&distance, notes + content, sizeof(distance));
      const auto& theirs = *reinterpret_cast<const Beacon*>(notes + content + distance);
      void* state = theirs.state.load(std::memory_order_acquire);
      if (state != nullptr && theirs.layout == layout) return state;
    }
  }
  return nullptr;
}

// Makes dlclose leave this module in place.
PROUST_PER_MODULE inline void stay_loaded() noexcept {
#if defined(__PIC__) && !defined(__PIE__)  // or else it is the program, which may be static and lack dlopen
  Dl_info self{};
  if (dladdr(&beacon, &self) == 0) return;
  if (dlopen(self.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE) == nullptr) dlerror();
#endif
}

// Points the beacon at the state that another module has, or else at create(). The module that creates the
// state stays loaded, so the state may lie in its data and use its code.
PROUST_PER_MODULE inline void light_beacon(std::uint64_t layout, void* (*create)()) noexcept {
  bool created = false;
  // The outer search serves as the one lock that all modules have in common.
  elf::find_module([&](const elf::Module& /*first*/) {
    void* state = beacon.state.load(std::memory_order_acquire);
    if (state != nullptr) return true;
    elf::find_module(
        [&](const elf::Module& module) { return (state = state_in(module, layout)) != nullptr; });
    created = state == nullptr;
    beacon.layout = layout;
    beacon.state.store(created ? create() : state, std::memory_order_release);
    return true;
  });
  if (created) stay_loaded();
}

#else

PROUST_PER_MODULE inline constinit Beacon beacon;

PROUST_PER_MODULE inline void light_beacon(std::uint64_t /*layout*/, void* (*create)()) noexcept {
  static void* const state = create();
  beacon.state.store(state, std::memory_order_release);
}

#endif

}  // namespace proust::PROUST_BUILD::detail
