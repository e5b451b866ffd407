// An ordinary class for one thread. proust-synth makes a transactional object of it as it stands.
#pragma once

#include <map>
#include <set>
#include <stdexcept>
#include <string>
#include <unordered_map>

class Library {
 public:
  explicit Library(int most_loans) : most_loans_(most_loans) {}

  void acquire(const std::string& title, int copies) {
    if (copies < 1) throw std::invalid_argument("no copies of " + title);
    shelf_[title] += copies;
  }

  bool borrow(int reader, const std::string& title) {
    const auto book = shelf_.find(title);
    if (book == shelf_.end() || book->second == 0) return false;
    Reader& account = readers_[reader];
    if (account.loans == most_loans_ || !account.titles.insert(title).second) return false;
    ++account.loans;
    --book->second;
    ++lent_;
    return true;
  }

  bool give_back(int reader, const std::string& title) {
    Reader& account = readers_[reader];
    if (account.titles.erase(title) == 0) return false;
    --account.loans;
    ++shelf_.at(title);
    --lent_;
    return true;
  }

  long lent() const { return lent_; }

 private:
  struct Reader {
    int loans = 0;
    std::set<std::string> titles;
  };

  const int most_loans_;
  std::unordered_map<std::string, int> shelf_;
  std::map<int, Reader> readers_;
  long lent_ = 0;
};
