// The part of Intel's TBB that Stan's math library calls, run on the calling thread. The job gives each core points of
// its own, so reduce_sum and map_rect have no idle core to use, and the library then needs no libtbb on any executor.
#ifndef WARPBRIDGE_SERIAL_TBB_HPP
#define WARPBRIDGE_SERIAL_TBB_HPP

#include <cstddef>
#include <unordered_map>

namespace tbb {

struct split {};
struct simple_partitioner {};

template <typename T>
class blocked_range {
 public:
  blocked_range(T begin, T end, std::size_t = 1) : begin_(begin), end_(end) {}
  T begin() const { return begin_; }
  T end() const { return end_; }
  std::size_t size() const { return end_ - begin_; }
  bool empty() const { return !(begin_ < end_); }

 private:
  T begin_, end_;
};

template <typename Range, typename Body>
void parallel_for(const Range& range, const Body& body) {
  body(range);
}

template <typename Range, typename Body>
void parallel_reduce(const Range& range, Body& body) {
  body(range);
}

// reduce_sum_static promises slices of at most the grain size, but their sum may not depend on the slicing.
template <typename Range, typename Body>
void parallel_deterministic_reduce(const Range& range, Body& body, const simple_partitioner&) {
  body(range);
}

namespace this_task_arena {
template <typename Work>
void isolate(const Work& work) {
  work();
}
}  // namespace this_task_arena

struct task_scheduler_observer {
  void observe(bool) {}
};

struct global_control {
  enum parameter { max_allowed_parallelism };
  global_control(parameter, std::size_t) {}
};

struct task_arena {
  task_arena(int, unsigned) {}
  void initialize() {}
};

// Holds the timers of `profile` statements, whose keys name their thread. Each thread therefore has its own map.
template <typename Key, typename Value, typename Hash, typename Equal>
class concurrent_unordered_map {
  using Map = std::unordered_map<Key, Value, Hash, Equal>;

  static Map& own() {
    static thread_local Map map;
    return map;
  }

 public:
  using iterator = typename Map::iterator;
  iterator find(const Key& key) { return own().find(key); }
  iterator end() { return own().end(); }
  Value& operator[](const Key& key) { return own()[key]; }
};

}  // namespace tbb

#endif
