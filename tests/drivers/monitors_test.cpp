// The instruments that send lines of readings: the oximeter, and those that a profile describes.

#include <random>

#include "core/installation.hpp"
#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;

const std::string masimo = "{driver: masimo, port: p}";
const std::string tcm = "{driver: line, profile: tcm-combim, port: p}";
const std::string cart = "{driver: line, profile: cardiocoach, port: p}";

const std::string rad_8 =
    "01/01/20 12:00:00 SN=0000000001 SPO2=098% BPM=097 PI=03.60% SPCO=--.-% SPMET=--.-% DESAT=-- PIDELTA=+-- "
    "ALARM=0000 EXC=000800\r\n";
const std::string radical_7 =
    "01/01/20 12:00:00 SN=---------- SPO2=098% BPM=123 PI=00.55 SPCO=--% SPMET=--.-% SPHB=--.- SPOC=-- "
    "RESVD=--- DESAT=-- PIDELTA=+-- PVI=--- ALARM=000000 EXC=0000C00 EXC1=00000000\r\n";
const std::string tcm_line = "PCO2=041.3 PO2=082.0 UNIT=mmHg TEMP=42.0 STATE=MEASURING\r\n";

Values row_of(const Bench& bench) {
  Values row;
  for (const auto& [stream, values] : bench.values) row.insert(row.end(), values.begin(), values.end());
  return row;
}

void expect_at_every_split(const std::string& entry, const std::string& line, const Values& row,
                           const std::string& condition = "") {
  for (const auto& reads : every_split(line)) {
    Bench bench(entry);
    for (const auto& bytes : reads) bench.feed(bytes);
    ASSERT_TRUE(same_values(row_of(bench), row, 0.005)) << line;
    ASSERT_EQ(bench.skipped, Lines{}) << line;
    ASSERT_EQ(bench.last_condition, condition) << line;
  }
}

TEST(Masimo, ReadsEveryCapturedLineAtEverySplit) {
  expect_at_every_split(masimo, rad_8, {98, 97, 3.6});
  expect_at_every_split(masimo, "01/01/20 12:00:00 SPO2=097% BPM=064 PI=11.82% ALARM=20 EXC=800\r\n",
                        {97, 64, 11.82});
  expect_at_every_split(masimo,
                        "01/01/20 12:00:00 SN=0000000001 SPO2=---% BPM=--- PI=--.--% SPCO=--.-% SPMET=--.-% "
                        "DESAT=-- PIDELTA=+-- PVI=--- ALARM=0000 EXC=000000\r\n",
                        {missing, missing, missing});
  expect_at_every_split(masimo,
                        "01/01/20 12:00:00 SN=0000000001 SPO2=098% BPM=240 PI=20.00% SPCO=01.0% SPMET=00.5% "
                        "DESAT=01 PIDELTA=-02 PVI=027 ALARM=0000 EXC=000820\r\n",
                        {missing, missing, missing}, "sensor off");
  expect_at_every_split("{driver: masimo, port: p, keep_low_confidence: true}", "\0\0"s + radical_7,
                        {98, 123, 0.55}, "low signal IQ");
}

TEST(Masimo, FlaggedNumbersAreMissing) {
  expect_at_every_split(masimo, radical_7, {missing, missing, missing}, "low signal IQ");
  expect_at_every_split(masimo, replaced(rad_8, "000800", "800800"), {missing, missing, missing},
                        "unknown exception 800000");
  expect_at_every_split(masimo, replaced(rad_8, "000800", "040800"), {98, 97, 3.6}, "sensor expired");
  expect_at_every_split(masimo, replaced(rad_8, "SPO2=098", "SPO2=000"), {missing, 97, 3.6});
}

TEST(Masimo, SkipsWhatIsNotOneWholeLine) {
  Bench bench(masimo);
  bench.feed(rad_8.substr(30));
  bench.feed(rad_8.substr(0, 60) + rad_8.substr(31));
  bench.feed("01/01/20 12:00:00 SpO2=000 PR=000 PI=00.00 EXC=820:OffPat,SET\r\n");
  bench.feed(replaced(rad_8, " EXC=000800", ""));
  bench.feed(rad_8);
  EXPECT_EQ(bench.skipped.size(), 4);
  EXPECT_TRUE(same_values(row_of(bench), {98, 97, 3.6}));
  EXPECT_EQ(bench.last_identity, "Masimo, serial number 0000000001");
}

TEST(ShippedProfiles, ReadTheirLinesAtEverySplit) {
  expect_at_every_split(tcm, tcm_line, {41.3, 82});
  expect_at_every_split(tcm, "PCO2=05.51 PO2=10.93 UNIT=kPa TEMP=42.0 STATE=MEASURING\r\n", {41.33, 81.98});
  expect_at_every_split(tcm, replaced(tcm_line, "041.3", "---"), {missing, 82});
  expect_at_every_split(tcm, replaced(tcm_line, "MEASURING", "WARMING"), {41.3, 82},
                        "the sensor is still warming up");
  expect_at_every_split(tcm, replaced(tcm_line, "MEASURING", "SENSOR_OFF"), {missing, missing}, "sensor off");
  expect_at_every_split(cart, "HR,72,ETCO2,38.5\r\n", {72, 38.5});
  expect_at_every_split(cart, "HR,--,ETCO2,0.0\r\n", {missing, missing});
}

TEST(ShippedProfiles, SayThatTheyAreAssumed) {
  for (const auto& entry : {tcm, cart, "{driver: line-blender, profile: bgod3000, port: p}"s}) {
    EXPECT_EQ(instrument_from(entry).attested, "assumed");
  }
  const auto stream = instrument_from(tcm).streams.at(0);
  EXPECT_EQ(stream.name + " " + stream.unit, "tcpco2 mmHg");
  EXPECT_EQ(stream.rate, Hertz{1});
}

TEST(Lines, OneLostOrDamagedByteNeverGivesAWrongNumber) {
  struct Case {
    std::string entry;
    std::string line;
    Values row;
  };
  for (const auto& [entry, line, row] : {Case{masimo, rad_8, {98, 97, 3.6}}, Case{tcm, tcm_line, {41.3, 82}},
                                         Case{cart, "HR,72,ETCO2,38.5\r\n", {72, 38.5}}}) {
    Bench bench(entry);
    for (std::size_t at = 0; at < line.size(); ++at) {
      for (const auto& damage : {""s, "\0"s, "\xFF"s, " "s, "\r"s, "e"s, "-"s, "."s}) {
        bench.feed(std::string(line).replace(at, 1, damage) + "\r\n");
      }
    }
    EXPECT_GT(bench.skipped.size(), line.size());
    for (const auto& [stream, values] : bench.values) {
      for (const double value : values)
        ASSERT_TRUE(std::isnan(value) || value == row[stream]) << value << line;
    }
  }
}

TEST(Lines, NoiseIsCountedAndReadingGoesOn) {
  std::mt19937 random(1);
  std::string noise;
  while (noise.size() < 50'000) noise += static_cast<char>(random());
  for (const auto& [entry, line] : {std::pair(masimo, rad_8), std::pair(tcm, tcm_line)}) {
    Bench bench(entry);
    bench.feed(noise + "\r\n");
    bench.feed(line);
    EXPECT_GT(bench.skipped.size(), 100);
    EXPECT_EQ(bench.values[0].size(), 1);
  }
}

TEST(Lines, AnEndlessLineIsNotKeptAndItsTailIsNotRead) {
  Bench bench(tcm);
  bench.feed(std::string(std::size_t{4097} * 10, 'x'));
  EXPECT_EQ(bench.skipped.size(), 10);
  bench.feed(tcm_line + tcm_line);
  EXPECT_TRUE(same_values(row_of(bench), {41.3, 82}));
}

const std::string own_profile = R"yaml(version: 1
attested: observed
serial: {baud: 2400, parity: even, data_bits: 7}
interval: 2 s
command_end: CRLF
start: [INIT]
poll: "02$"
reply: "{{PCO2={pco2}{unit}   T={temperature}}}"
missing: EEE
ignore: "HEAD {*}"
errors: "NAK {*}"
unit_words: {mmHg: mmHg, KPA: kPa}
fields:
  pco2: {unit: mmHg, unit_field: unit}
  temperature: {unit: degC, digits: "00.0"}
)yaml";

class OwnProfile : public testing::Test {
 protected:
  RigOptions save(const std::string& text, const std::string& name = "mine") {
    std::filesystem::create_directories(folder / "profiles");
    write_file(folder / "profiles" / (name + ".yaml"), text);
    return {.folder = folder.path()};
  }

  testing::AssertionResult refused(const std::string& text, std::string_view message,
                                   const std::string& driver = "line") {
    return fails_with(
        [&] { instrument_from("{driver: " + driver + ", profile: mine, port: p}", save(text)); }, message);
  }

  ScratchFolder folder;
};

TEST_F(OwnProfile, PollsAndReads) {
  Bench bench("{driver: line, profile: profiles/mine.yaml, port: p}", save(own_profile));
  bench.wait(4s);
  EXPECT_EQ(bench.sent, "INIT\r\n02$\r\n02$\r\n02$\r\n");
  EXPECT_EQ(bench.instrument.streams.at(1).rate, Hertz{0.5});
  bench.feed(
      "HEAD 1\r\n{PCO2=078mmHg T=42.0}\r\n{PCO2=10.4KPA  T=EEE}\r\n{PCO2=10.4hPa T=42.0}\r\nNAK 3\r\n");
  EXPECT_TRUE(same_values(row_of(bench), {78, 78.006, 42, missing}, 0.001));
  EXPECT_EQ(bench.skipped, Lines{"{PCO2=10.4hPa T=42.0}"});
  EXPECT_EQ(bench.last_condition, "it answers NAK 3");
}

TEST_F(OwnProfile, NoBreakSpacesPastedFromAManualAreSpaces) {
  Bench bench("{driver: line, profile: mine, port: p}", save(replaced(own_profile, "   T=", "\u00A0T=")));
  bench.feed("{PCO2=078mmHg T=42.0}\r\n");
  EXPECT_EQ(row_of(bench), (Values{78, 42}));
}

TEST_F(OwnProfile, AFirstLineThatMayBeCutIsNotRead) {
  Bench bench("{driver: line, profile: mine, port: p}",
              save("{version: 1, attested: assumed, serial: {baud: 9600}, interval: 1 s, reply: '{hr},{*}',"
                   " fields: {hr: {unit: L/min, sent_in: L/s}}}"));
  bench.feed("72,38\r\n172,38\r\n");
  EXPECT_EQ(bench.values[0], Values{172 * 60});
}

TEST_F(OwnProfile, ComesBeforeAShippedOneAndIsReadFromTheSnapshot) {
  save(own_profile, "tcm-combim");
  Documents documents;
  const InstrumentContext context{documents, folder.path(), {}, plain_air};
  EXPECT_EQ(read_instrument(YamlNode::parse(tcm, "rig.yaml"), context).attested, "observed");
  EXPECT_EQ(documents.by_role.at("profile/tcm-combim").text, own_profile);
  std::filesystem::remove_all(folder / "profiles");
  EXPECT_EQ(read_instrument(YamlNode::parse(tcm, "rig.yaml"), context).attested, "observed");
}

TEST_F(OwnProfile, MistakesNameTheFileLineAndFix) {
  const auto with = [](std::string_view from, std::string_view to) {
    return replaced(own_profile, from, to);
  };
  EXPECT_TRUE(refused(with("version: 1", "version: 2"), "mine.yaml:1: version: this capnolab reads"));
  EXPECT_TRUE(refused(with("attested: observed\n", ""), "'attested' is missing"));
  EXPECT_TRUE(refused(with("2400", "2500"), "mine.yaml:3: baud: '2500' is not known; did you mean '2400'"));
  EXPECT_TRUE(refused(with("2 s", "2"), "mine.yaml:4: interval: '2' has no unit"));
  EXPECT_TRUE(refused(with("poll:", "pol:"), "mine.yaml:7: unknown key 'pol'; did you mean 'poll'"));
  EXPECT_TRUE(refused(with("{temperature}}}", "{temperature"), "mine.yaml:8: reply: a brace has no partner"));
  EXPECT_TRUE(refused(with("T=", "{extra} T="), "mine.yaml:8: reply: {extra} is not described"));
  EXPECT_TRUE(refused(with("{temperature}", "{pco2}"), "mine.yaml:8: reply: {pco2} appears twice"));
  EXPECT_TRUE(refused(with("  pco2:", "  pco:"), "mine.yaml:14: pco: the reply has no {pco}; did you mean"));
  EXPECT_TRUE(refused(with("00.0", "0#.0"), "mine.yaml:15: digits: write 0 for each digit"));
  EXPECT_TRUE(refused(with("unit_field: unit", "sent_in: V"), "mine.yaml:14: sent_in: must be a pressure"));
  EXPECT_TRUE(
      refused(with("unit: degC", "unit: degC, range: [1, 2]"), "mine.yaml:15: range: '1' has no unit"));
  EXPECT_TRUE(refused(own_profile, "rig.yaml:1: driver: this profile has no 'blender'", "line-blender"));
}

TEST_F(OwnProfile, ABlenderMustBeAbleToReadBackAndReachTheSafeMix) {
  const std::string shipped = read_text_file(shipped_file("config/profiles/bgod3000.yaml"));
  const auto blender_refused = [&](std::string_view from, std::string_view to, std::string_view message) {
    return refused(replaced(shipped, from, to), message, "line-blender");
  };
  EXPECT_TRUE(refused(shipped, "write 'driver: line-blender'"));
  EXPECT_TRUE(blender_refused("poll: \"STATUS?\"", "", "a blender must be polled"));
  EXPECT_TRUE(blender_refused("interval: 1 s", "interval: 2 s", "at least once a second"));
  EXPECT_TRUE(blender_refused("MIX {co2} {flow}", "MIX {flow}", "mix: this command must hold {co2}, {flow}"));
  EXPECT_TRUE(blender_refused(", range: [0 %, 15 %]", "", "set_co2: a setpoint needs"));
  EXPECT_TRUE(blender_refused("150 L/min", "50 L/min", "cannot give the rig's safe gas: a flow of 70 L/min"));
  EXPECT_TRUE(blender_refused("off: \"0\"", "off: \"1\"", "'on' and 'off' must differ"));
}

TEST(RigEntries, MistakesNameTheFileLineAndFix) {
  const auto refused = [](const std::string& entry, std::string_view message) {
    return fails_with([&] { instrument_from(entry); }, message);
  };
  EXPECT_TRUE(
      refused("port: p\ndriver: massimo", "rig.yaml:2: driver: 'massimo' is not known; did you mean"));
  EXPECT_TRUE(refused("driver: masimo", "rig.yaml:1: 'port' is missing"));
  EXPECT_TRUE(refused("driver: masimo\nport: ''", "rig.yaml:2: port: the value is missing"));
  EXPECT_TRUE(refused("driver: masimo\nport: {serial: X}", "rig.yaml:2: unknown key 'serial'"));
  EXPECT_TRUE(
      refused("driver: line\nport: p\nprofile: tcm-combi", "rig.yaml:3: profile: there is no profile"));
  EXPECT_TRUE(refused("driver: line\nport: p\nprofile: tcm-combi", "did you mean 'tcm-combim'"));
  EXPECT_TRUE(refused("driver: line\nport: p\nprofile: a/b.yaml", "rig.yaml:3: profile: there is no file"));
  EXPECT_TRUE(refused("driver: tsi-4040\nport: p\nrate: 5 kHz", "rig.yaml:3: rate: '5 kHz' must be from"));
  EXPECT_TRUE(refused("driver: microphone\npipe: p\ndevice: d", "rig.yaml:1: give either 'device'"));
  EXPECT_TRUE(refused("driver: csv-follow\nfile: f\ncolumns: []", "rig.yaml:3: columns: list at least one"));
  EXPECT_TRUE(
      refused("driver: csv-follow\nfile: f\ncolumns:\n- {column: A, stream: s, unit: bpm}\n"
              "- {column: B, stream: s, unit: bpm}",
              "rig.yaml:5: stream: 's' is used twice"));
}

}  // namespace
}  // namespace capnolab
