#include "core/store/database.hpp"

#include <sqlite3.h>

namespace capnolab {
namespace {

void check(int status, sqlite3* connection) {
  if (status != SQLITE_OK) throw StoreError(sqlite3_errmsg(connection));
}

void check(int status, const std::shared_ptr<sqlite3_stmt>& statement) {
  check(status, sqlite3_db_handle(statement.get()));
}

/// SQLite takes a null pointer for NULL, and an empty view may have one.
const char* start_of(std::string_view bytes) { return bytes.empty() ? "" : bytes.data(); }

}  // namespace

Rows::~Rows() {
  if (statement_) sqlite3_reset(statement_.get());
}

bool Rows::next() {
  const int status = sqlite3_step(statement_.get());
  if (status != SQLITE_ROW && status != SQLITE_DONE) check(status, statement_);
  return status == SQLITE_ROW;
}

bool Rows::is_null(int column) const { return sqlite3_column_type(statement_.get(), column) == SQLITE_NULL; }

std::int64_t Rows::integer(int column) const { return sqlite3_column_int64(statement_.get(), column); }

double Rows::number(int column) const {
  return is_null(column) ? missing : sqlite3_column_double(statement_.get(), column);
}

std::string_view Rows::bytes(int column) const {
  const auto* start = static_cast<const char*>(sqlite3_column_blob(statement_.get(), column));
  return {start, static_cast<std::size_t>(sqlite3_column_bytes(statement_.get(), column))};
}

void Rows::bind(int position, std::int64_t value) {
  check(sqlite3_bind_int64(statement_.get(), position, value), statement_);
}

void Rows::bind(int position, double value) {
  check(sqlite3_bind_double(statement_.get(), position, value), statement_);
}

void Rows::bind(int position, std::string_view value) {
  // NOLINTNEXTLINE(performance-no-int-to-ptr): SQLITE_TRANSIENT is such a cast
  check(sqlite3_bind_text64(statement_.get(), position, start_of(value), value.size(), SQLITE_TRANSIENT,
                            SQLITE_UTF8),
        statement_);
}

void Rows::bind(int position, Blob value) {
  // Blobs are only ever inserted, in the same expression, so they need no copy.
  check(sqlite3_bind_blob64(statement_.get(), position, start_of(value.bytes), value.bytes.size(), nullptr),
        statement_);
}

Database::Database(const Path& file, Access access) {
  const int flags = access == Access::read    ? SQLITE_OPEN_READONLY
                    : access == Access::write ? SQLITE_OPEN_READWRITE
                                              : SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE;
  sqlite3* opened = nullptr;
  // An absolute path is never taken for a "file:" address.
  const int status = sqlite3_open_v2(std::filesystem::absolute(file).c_str(), &opened, flags, nullptr);
  connection_.reset(opened, sqlite3_close_v2);
  check(status, opened);
  sqlite3_busy_timeout(opened, access == Access::read ? 5000 : 1000);
}

void Database::script(const char* sql) {
  check(sqlite3_exec(connection_.get(), sql, nullptr, nullptr, nullptr), connection_.get());
}

std::shared_ptr<sqlite3_stmt> Database::prepare(const char* sql) {
  auto& kept = statements_[sql];
  // One that is still being read, by a caller further up, is left to that caller.
  if (kept.use_count() != 1) {
    sqlite3_stmt* statement = nullptr;
    check(sqlite3_prepare_v2(connection_.get(), sql, -1, &statement, nullptr), connection_.get());
    kept.reset(statement, sqlite3_finalize);
  }
  return kept;
}

}  // namespace capnolab
