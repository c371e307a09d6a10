#pragma once

#include <boost/smart_ptr/intrusive_ptr.hpp>
#include <boost/smart_ptr/intrusive_ref_counter.hpp>
#include <utility>

namespace ratecount::counting {

/// Holds a large value that its copies share until one of them is changed. This keeps a snapshot of the state
/// cheap. Each copy may be used on another thread.
template <class T>
class CopyOnWrite {
 public:
  CopyOnWrite() : CopyOnWrite(T()) {}
  explicit CopyOnWrite(T value) : shared_(new Shared(std::move(value))) {}

  /// References stay valid until the next edit().
  const T& operator*() const { return shared_->value; }
  const T* operator->() const { return &shared_->value; }

  /// The value, to be changed. Do not keep the reference while a copy may be made.
  T& edit() {
    if (shared_->use_count() > 1) shared_ = new Shared(shared_->value);
    return shared_->value;
  }

 private:
  // Unlike std::shared_ptr's, this use_count() orders our writes after the reads of a copy that has just
  // gone.
  struct Shared : boost::intrusive_ref_counter<Shared> {
    explicit Shared(T initial) : value(std::move(initial)) {}
    T value;
  };

  boost::intrusive_ptr<Shared> shared_;
};

}  // namespace ratecount::counting
