#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "core/files.hpp"
#include "core/time.hpp"
#include "core/units.hpp"

namespace capnolab {

/// A strictly read YAML value. Every accessor throws InputError with the file, the line and the likely fix.
class YamlNode {
 public:
  /// Refuses repeated keys, several documents in one file, and absurd depth or size.
  static YamlNode parse(const std::string& text, const std::string& file);

  bool is_map() const { return kind_ == Kind::map; }
  bool is_list() const { return kind_ == Kind::list; }

  /// The key that this value stands under, or that its list stands under.
  const std::string& key() const { return key_; }
  const std::string& file() const { return *file_; }
  /// "file:line".
  std::string where() const;

  const YamlNode& at(std::string_view key) const;
  const YamlNode* find(std::string_view key) const;
  /// Refuses any other key. Call it before at(), so that a misspelt key is reported as such.
  void allow_keys(const std::vector<std::string>& known) const;
  /// This map less some keys, for handing the rest to another reader.
  YamlNode without(const std::vector<std::string>& keys) const;
  /// Refuses a document whose `version` is absent or newer than `newest`.
  void require_version(int newest) const;

  const std::vector<YamlNode>& entries() const;  ///< of a map, in file order
  const std::vector<YamlNode>& items() const;    ///< of a list

  const std::string& text() const;
  const std::string& name() const;  ///< text that passes is_plain_name
  bool flag() const;
  double number() const;
  std::int64_t integer(std::int64_t least, std::int64_t most) const;
  /// The position of this text in `choices`, in any letter case.
  std::size_t choice(const std::vector<std::string>& choices) const;
  Unit unit() const;
  Measure measure() const;
  Measure measure(Dimension dimension) const;
  /// From zero to ten years.
  Duration duration() const;
  Duration positive_duration() const;

  /// What `check` makes of this text. An InputError from it gets the file and the line.
  std::string checked(std::string (*check)(std::string_view)) const;
  /// The content less comments, layout and any of `skipped_keys`, for telling whether it has changed.
  std::string canonical(const std::vector<std::string>& skipped_keys) const;

  template <class Q>
  Q quantity() const {
    return Q{measure(Q::dimension).base()};
  }
  template <class Q>
  Q quantity(Q least, Q most) const {
    return Q{within(Q::dimension, least.value, most.value)};
  }

  std::string text_or(std::string_view key, std::string_view fallback) const;
  bool flag_or(std::string_view key, bool fallback) const;
  Duration duration_or(std::string_view key, Duration fallback) const;

  [[noreturn]] void fail(std::string_view problem) const;

 private:
  enum class Kind { empty, scalar, list, map };
  friend class YamlConverter;

  double within(Dimension dimension, double least, double most) const;

  Kind kind_ = Kind::empty;
  std::shared_ptr<const std::string> file_;
  int line_ = 1;
  std::string key_;
  std::string text_;
  std::vector<YamlNode> children_;
};

/// The exact text of every file that describes a run. Each process reads this snapshot and never the disk,
/// so editing a file in mid-run changes nothing, and the recording holds what was really used.
class Documents {
 public:
  struct Document {
    std::string path;
    std::string text;
    static void fields(auto& self, auto&& field) {
      field("path", self.path);
      field("text", self.text);
    }
  };

  /// The document in `role` ("protocol", "rig", "profile/NAME"). `path` is read only if there is none yet.
  YamlNode load(const std::string& role, const Path& path);
  /// The same for plain text.
  const Document& read(const std::string& role, const Path& path);

  std::map<std::string, Document> by_role;
};

}  // namespace capnolab
