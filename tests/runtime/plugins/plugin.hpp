// What a host sees of a plugin. It includes nothing of Proust, so that a host need not use it.
#pragma once

struct World;  // some transactional objects

struct Callback {
  void (*call)(void*);
  void* context;
};

struct Plugin {
  World* (*create)();
  void (*destroy)(World*);
  void (*increase)(World*);  // every object, in one transaction
  long (*count)(World*);     // of those transactions, or -1 if the objects disagree
  void (*await_count)(World*, long count, Callback before_sleeping);
  void (*roll_back_after)(Callback);
  void (*read_around)(World*, Callback in_first_attempt, unsigned* attempts);
  void (*irrevocably)(Callback);
  unsigned long (*commits)();
  bool (*is_refused)(World*);             // whether increase() throws UsageError
  bool (*catches_usage_error)(Callback);  // that the callback throws
  void (*misuse)();
  void (*clash)(World*);                        // one abort
  bool (*logs_clashes)(World*, int, Callback);  // that many, which the callback causes
  long (*count_before)(World*, Callback);       // count() in a snapshot, which first runs the callback
};

extern "C" [[gnu::visibility("default")]] const Plugin* proust_test_plugin();
