// Numbers by their keys, in one array: a look-up misses the cache once, and not once for each node.
#pragma once
#include <climits>
#include <cstdint>
#include <utility>
#include <vector>

namespace depalgos {

// No value may be INT_MIN.
template <class Key>
class BasicKeyMap {
  public:
    size_t size() const { return count; }

    int get(Key key, int missing) const {
        const Slot& slot = slots[place(key)];
        return slot.used() ? slot.value : missing;
    }

    void set(Key key, int value) {
        reserve(count + 1);
        Slot& slot = slots[place(key)];
        count += !slot.used();
        slot = {key, value};
    }

    // Where a look-up begins, so that it can be fetched ahead.
    const void* address_of(Key key) const { return &slots[home(key)]; }

    void reserve(size_t total) {
        if (2 * total > slots.size()) grow(total);
    }

    void clear() { *this = BasicKeyMap(); }

    std::vector<std::pair<uint64_t, int>> items() const {
        std::vector<std::pair<uint64_t, int>> found;
        for (const Slot& slot : slots)
            if (slot.used()) found.emplace_back(slot.key, slot.value);
        return found;
    }

  private:
    struct Slot {
        Key key;
        int value = INT_MIN;
        bool used() const { return value != INT_MIN; }
    };
    int bits = 4;
    size_t count = 0;
    std::vector<Slot> slots = std::vector<Slot>(size_t(1) << bits);

    size_t home(Key key) const { return key * 0x9E3779B97F4A7C15ull >> (64 - bits); }

    size_t place(Key key) const {
        size_t at = home(key);
        while (slots[at].used() && slots[at].key != key) at = (at + 1) & (slots.size() - 1);
        return at;
    }

    void grow(size_t total) {
        int wanted = bits;
        while (2 * total > size_t(1) << wanted) wanted++;
        std::vector<Slot> others(size_t(1) << wanted);
        slots.swap(others);
        bits = wanted;
        for (const Slot& slot : others)
            if (slot.used()) slots[place(slot.key)] = slot;
    }
};

using KeyMap = BasicKeyMap<uint64_t>;
using ShortKeyMap = BasicKeyMap<uint32_t>;  // in half the memory

}  // namespace depalgos
