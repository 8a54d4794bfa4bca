#include "core/text.hpp"
#include "drivers/line/line.hpp"
#include "drivers/line/profile.hpp"
#include "drivers/line_buffer.hpp"
#include "drivers/polling.hpp"

namespace capnolab {
namespace {

class LineMonitor : public Driver {
 public:
  explicit LineMonitor(line::Profile profile)
      : profile_(std::move(profile)),
        may_be_cut_(profile_.poll.empty() && profile_.reply.starts_with_field()) {}

  void start(RunTime now, DriverOutput& out) override {
    for (const auto& command : profile_.start) out.send(command + profile_.command_end);
    if (!profile_.poll.empty()) poll_due_ = now;
  }

  void receive(RunTime /*now*/, std::string_view bytes, DriverOutput& out) override {
    for (const auto& text : lines_.add(bytes, out)) {
      if (std::exchange(may_be_cut_, false)) continue;
      if (const auto reply = profile_.read_reply(text)) {
        publish(*reply, out);
      } else if (line::matches_any(profile_.errors, text)) {
        out.condition("it answers " + escape_bytes(text));
      } else if (!line::matches_any(profile_.ignored, text)) {
        out.garbage(text);
      }
    }
  }

  RunTime tick(RunTime now, DriverOutput& out) override {
    if (now >= poll_due_) {
      out.send(profile_.poll + profile_.command_end);
      poll_due_ = next_poll(poll_due_, now, profile_.interval);
    }
    return poll_due_;
  }

 private:
  void publish(const line::Reply& reply, DriverOutput& out) const {
    out.condition(reply.status.meaning);
    for (std::size_t stream = 0; stream < profile_.fields.size(); ++stream) {
      const line::Field& field = profile_.fields[stream];
      out.reading(stream,
                  reply.status.usable ? field.range.or_missing(reply.values.at(field.name)) : missing);
    }
  }

  line::Profile profile_;
  bool may_be_cut_;  ///< the port may open in mid-line, and "172,38" less its start still reads as a line
  LineBuffer lines_;
  RunTime poll_due_ = RunTime::max();
};

}  // namespace

Instrument read_line_instrument(const YamlNode& entry, const InstrumentContext& context) {
  entry.allow_keys({"driver", "profile", "port", "baud"});
  const YamlNode document = line::load_profile(entry, context);
  if (document.find("blender") != nullptr) {
    entry.at("driver").fail("this profile describes a blender; write 'driver: line-blender'");
  }
  const line::Profile profile = line::read_profile(document);
  Instrument instrument{.attested = profile.attested,
                        .address = read_serial_address(entry, context.folder, profile.serial),
                        .make_driver = [profile] { return std::make_unique<LineMonitor>(profile); }};
  for (const auto& field : profile.fields) {
    instrument.streams.push_back({field.name, std::string(field.unit.name), StreamKind::readings,
                                  Hertz{1 / to_seconds(profile.interval)}});
  }
  return instrument;
}

}  // namespace capnolab
