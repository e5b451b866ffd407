// An object may be declared before its types are complete or have their operators, and a type need only
// support the members that are called.
#include <cstddef>
#include <functional>
#include <memory>
#include <proust/proust.hpp>
#include <string>
#include <vector>

#include "expect.hpp"

using proust::Txn;

struct Point {
  int x;
};

template <>
struct std::hash<Point> {
  std::size_t operator()(const Point& point) const;
};

struct Job;
struct Report;

struct JobHash {
  std::size_t operator()(const Job& job) const;
};

struct Office {
  // Its default member initializer is not yet usable where the members below are declared.
  struct Desk {
    int height = 70;
  };

  proust::Map<Point, int> distances;
  proust::Set<Point> visited;
  proust::PriorityQueue<Point> nearest;
  proust::PriorityQueue<Job> jobs;
  proust::Map<Job, int, proust::tables::map_1025, proust::HashMap<Job, int, JobHash>> owners;
  proust::Map<std::string, std::vector<Report>> archives;
  proust::Map<int, Desk> desks;
};

struct Job {
  int urgency;
};
struct Report {
  int pages;
};

bool operator==(const Point& a, const Point& b) { return a.x == b.x; }
bool operator<(const Point& a, const Point& b) { return a.x < b.x; }
bool operator==(const Job& a, const Job& b) { return a.urgency == b.urgency; }
bool operator<(const Job& a, const Job& b) { return a.urgency < b.urgency; }
std::size_t std::hash<Point>::operator()(const Point& point) const {
  return static_cast<std::size_t>(point.x);
}
std::size_t JobHash::operator()(const Job& job) const { return static_cast<std::size_t>(job.urgency); }

// It holds objects of its own kind.
struct Folder {
  proust::Map<std::string, std::vector<Folder>> children;
  proust::PriorityQueue<Folder> never_used;
};

struct Ticket {
  int number;
};

template <>
struct std::less<Ticket> {
  using first_argument_type = Ticket;
  using second_argument_type = Ticket;
  using result_type = bool;
  bool operator()(const Ticket& a, const Ticket& b) const { return a.number < b.number; }
};

int main() {  // NOLINT(bugprone-exception-escape): an exception fails the test
  Office office;
  const Folder folder;
  proust::PriorityQueue<Ticket> tickets;
  const proust::Map<int, std::unique_ptr<int>> move_only;
  proust::atomically([&](Txn& tx) {
    office.distances.put(tx, {1}, 5);
    office.visited.add(tx, {1});
    office.nearest.insert(tx, {2});
    office.jobs.insert(tx, {3});
    office.owners.put(tx, {3}, 4);
    office.archives.put(tx, "old", {{1}, {2}});
    office.desks.put(tx, 1, {});
    tickets.insert(tx, {8});
    tickets.insert(tx, {7});
  });
  proust::atomically([&](Txn& tx) {
    expect(office.distances.get(tx, {1}) == 5 && office.visited.contains(tx, {1}));
    expect(office.nearest.min(tx) == Point{2} && office.jobs.remove_min(tx) == Job{3});
    expect(office.owners.get(tx, {3}) == 4);
    expect(office.archives.size(tx) == 1 && office.desks.contains(tx, 1));
    expect(tickets.min(tx).value_or(Ticket{0}).number == 7);
    expect(folder.children.size(tx) == 0 && !move_only.contains(tx, 1));
  });
}
