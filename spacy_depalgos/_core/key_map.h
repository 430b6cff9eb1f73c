// Numbers by their keys, in one array: a look-up misses the cache once, and not once for each node.
#pragma once
#include <cstdint>
#include <utility>
#include <vector>

namespace depalgos {

class KeyMap {
  public:
    size_t size() const { return count; }

    int get(uint64_t key, int missing) const {
        const Slot& slot = slots[place(key)];
        return slot.used ? slot.value : missing;
    }

    void set(uint64_t key, int value) {
        if (2 * (count + 1) > slots.size()) grow();
        Slot& slot = slots[place(key)];
        count += !slot.used;
        slot = {key, value, true};
    }

    void clear() { *this = KeyMap(); }

    std::vector<std::pair<uint64_t, int>> items() const {
        std::vector<std::pair<uint64_t, int>> found;
        for (const Slot& slot : slots)
            if (slot.used) found.emplace_back(slot.key, slot.value);
        return found;
    }

  private:
    struct Slot {
        uint64_t key;
        int value;
        bool used;
    };
    int bits = 4;
    size_t count = 0;
    std::vector<Slot> slots = std::vector<Slot>(size_t(1) << bits);

    size_t place(uint64_t key) const {
        size_t at = key * 0x9E3779B97F4A7C15ull >> (64 - bits);
        while (slots[at].used && slots[at].key != key) at = (at + 1) & (slots.size() - 1);
        return at;
    }

    void grow() {
        std::vector<Slot> others(2 * slots.size());
        slots.swap(others);
        bits++;
        for (const Slot& slot : others)
            if (slot.used) slots[place(slot.key)] = slot;
    }
};

}  // namespace depalgos
