// How the mock runtime finds work on a wrong stream. A vector belongs to one stream; other memory
// may be shared, as long as two streams do not write the same bytes without a wait between them.
#pragma once

#include <algorithm>
#include <cstring>
#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

namespace mock {

struct Span {
  char* begin;
  size_t bytes;
};
using Writes = std::shared_ptr<std::vector<Span>>;

struct Work {
  std::function<void()> run;
  Writes written = std::make_shared<std::vector<Span>>();
  std::vector<Writes> rivals = {};  // of the work that a device might run at the same time
};
using Stream = std::vector<Work>*;

struct Array {
  size_t bytes;
  const Stream* owner;  // NULL unless it is a vector's
};
inline std::map<char*, Array> arrays;

inline void noteRivals(Work& work, std::vector<Work>& other_stream) {
  for (Work& pending : other_stream) {
    pending.rivals.push_back(work.written);
    work.rivals.push_back(pending.written);
  }
}

inline bool overlap(const std::vector<Span>& first, const std::vector<Span>& second) {
  for (const Span& a : first) {
    for (const Span& b : second) {
      if (a.begin < b.begin + b.bytes && b.begin < a.begin + a.bytes) return true;
    }
  }
  return false;
}

// Adds the stretches of array that are no longer as before.
inline void noteChanges(char* array, const std::string& before, std::vector<Span>& changes) {
  if (std::memcmp(array, before.data(), before.size()) == 0) return;
  for (size_t i = 0; i < before.size(); i++) {
    const size_t first = i;
    while (i < before.size() && array[i] != before[i]) i++;
    if (i > first) changes.push_back({array + first, i - first});
  }
}

// While the work runs, other streams' vectors hold NaN, so reading one spoils the answer.
inline bool runAndFindRace(const Work& work, Stream stream) {
  constexpr char kNanByte = '\xff';
  std::map<char*, std::string> hidden, shared;
  for (const auto& [memory, array] : arrays) {
    if (array.owner && *array.owner != stream) {
      hidden[memory].assign(memory, array.bytes);
      std::memset(memory, kNanByte, array.bytes);
    } else if (!array.owner && !work.rivals.empty()) {
      shared[memory].assign(memory, array.bytes);
    }
  }
  work.run();
  bool trespassed = false;
  for (const auto& [memory, values] : hidden) {
    trespassed |=
        std::memcmp(memory, std::string(values.size(), kNanByte).data(), values.size()) != 0;
    values.copy(memory, values.size());
  }
  for (const auto& [memory, before] : shared) noteChanges(memory, before, *work.written);
  return trespassed ||
         std::any_of(work.rivals.begin(), work.rivals.end(),
                     [&](const Writes& rival) { return overlap(*rival, *work.written); });
}

}  // namespace mock
