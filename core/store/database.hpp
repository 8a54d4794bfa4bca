#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <stdexcept>
#include <string>
#include <string_view>

#include "core/files.hpp"
#include "core/time.hpp"

struct sqlite3;
struct sqlite3_stmt;

namespace capnolab {

/// The database or an audio file could not be read or written.
struct StoreError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Blob {
  std::string_view bytes;
};

/// A statement with its values bound. Text and blobs that it returns last until the next row.
class Rows {
 public:
  explicit Rows(std::shared_ptr<sqlite3_stmt> statement) : statement_(std::move(statement)) {}
  Rows(Rows&&) = default;
  ~Rows();

  bool next();
  bool is_null(int column) const;
  std::int64_t integer(int column) const;
  double number(int column) const;  ///< NULL is `missing`
  RunTime time(int column) const { return RunTime(Duration(integer(column))); }
  std::string_view bytes(int column) const;
  std::string text(int column) const { return std::string(bytes(column)); }

 private:
  friend class Database;
  void bind(int position, std::int64_t value);
  void bind(int position, double value);
  void bind(int position, std::string_view value);
  void bind(int position, Blob value);
  void bind(int position, RunTime value) { bind(position, value.time_since_epoch().count()); }
  void bind(int position, std::integral auto value) { bind(position, static_cast<std::int64_t>(value)); }

  std::shared_ptr<sqlite3_stmt> statement_;
};

/// An SQLite connection. Values are always bound and never pasted into SQL. Throws StoreError.
class Database {
 public:
  enum class Access { read, write, create };
  Database(const Path& file, Access access);

  void script(const char* sql);

  /// `sql` must be a literal: statements are kept by its address.
  template <class... Values>
  Rows query(const char* sql, const Values&... values) {
    Rows rows(prepare(sql));
    [[maybe_unused]] int position = 0;
    (rows.bind(++position, values), ...);
    return rows;
  }
  template <class... Values>
  void run(const char* sql, const Values&... values) {
    query(sql, values...).next();
  }

 private:
  std::shared_ptr<sqlite3_stmt> prepare(const char* sql);

  std::shared_ptr<sqlite3> connection_;
  std::map<const char*, std::shared_ptr<sqlite3_stmt>> statements_;
};

}  // namespace capnolab
