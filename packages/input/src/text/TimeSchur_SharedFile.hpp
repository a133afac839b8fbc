#pragma once

#include <Teuchos_Comm.hpp>
#include <cstddef>
#include <functional>
#include <string>

// Reading a file on rank 0 for all ranks.

namespace TimeSchur::Details {

/// A file's or a pipe's bytes, unpacked if they are gzip's. Throws InvalidInput, which calls the
/// file "the <kind>", if it cannot be read or has more than `limit` bytes.
std::string readBytes(const std::string& path, const std::string& kind, std::size_t limit);

/// Runs `action` on rank 0. If it throws, every rank throws InvalidInput with its message.
void onRankZero(const Teuchos::Comm<int>& comm, const std::function<void()>& action);

void broadcastBytes(const Teuchos::Comm<int>& comm, void* data, std::size_t size);

/// Gives every rank the string or vector of rank 0.
template <class Items>
void broadcast(const Teuchos::Comm<int>& comm, Items& items) {
  std::size_t size = items.size();
  broadcastBytes(comm, &size, sizeof size);
  items.resize(size);
  broadcastBytes(comm, items.data(), size * sizeof(typename Items::value_type));
}

}  // namespace TimeSchur::Details
