// Serial ports, followed files and pipes, each on one that the test makes.

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <termios.h>
#include <unistd.h>

#include <fstream>

#include "core/error.hpp"
#include "drivers/links/device_file.hpp"
#include "tests/drivers/bench.hpp"

namespace capnolab {
namespace {

using namespace std::string_literals;

bool becomes_readable(int descriptor) {
  pollfd state{.fd = descriptor, .events = POLLIN};
  return poll(&state, 1, 10'000) == 1;
}

void put(const Descriptor& file, std::string_view bytes) {
  ASSERT_EQ(write(file.get(), bytes.data(), bytes.size()), bytes.size());
}

class SerialPort : public testing::Test {
 protected:
  SerialPort() { plug_in(); }

  void plug_in() {
    instrument = Descriptor(posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC));
    if (!instrument || unlockpt(instrument.get()) != 0) throw_errno("making a pseudo-terminal");
    std::filesystem::remove(folder / "port");
    std::filesystem::create_symlink(ptsname(instrument.get()), folder / "port");
  }

  std::shared_ptr<const LinkAddress> address(const std::string& port = "port") const {
    return instrument_from("{driver: masimo, baud: 19200, port: " + port + "}", {.folder = folder.path()})
        .address;
  }

  ScratchFolder folder;
  Descriptor instrument;
};

TEST_F(SerialPort, PassesEveryByteUnchangedBothWays) {
  const auto link = address()->open();
  EXPECT_EQ(link->read(), "");
  std::string every_byte;
  for (int byte = 0; byte < 256; ++byte) every_byte += static_cast<char>(byte);

  put(instrument, every_byte);
  std::string received;
  while (received.size() < 256 && becomes_readable(link->descriptor())) received += link->read();
  EXPECT_EQ(received, every_byte);

  link->write(every_byte);
  received.clear();
  while (received.size() < 256 && becomes_readable(instrument.get()))
    received += read_waiting(instrument.get()).bytes;
  EXPECT_EQ(received, every_byte);

  termios modes{};
  tcgetattr(link->descriptor(), &modes);
  EXPECT_EQ(cfgetospeed(&modes), B19200);
  EXPECT_EQ(fcntl(link->descriptor(), F_GETFD), FD_CLOEXEC);
}

TEST_F(SerialPort, DropsWhatCameBeforeItWasOpened) {
  const Descriptor keeps_input(open(ptsname(instrument.get()), O_RDWR | O_NOCTTY));
  put(instrument, "stale\n");
  ASSERT_TRUE(becomes_readable(keeps_input.get()));
  EXPECT_EQ(address()->open()->read(), "");
}

TEST_F(SerialPort, HasOneOwnerAtATime) {
  auto first = address()->open();
  EXPECT_TRUE(fails_with([&] { address()->open(); }, "is in use by another program"));
  EXPECT_EQ(address()->resolve(), ptsname(instrument.get()));
  first.reset();
  EXPECT_NO_THROW(address()->open());
}

TEST_F(SerialPort, AHangUpIsAnErrorAndTheNameIsFollowedAgain) {
  const auto port = address();
  const auto link = port->open();
  plug_in();
  ASSERT_TRUE(becomes_readable(link->descriptor()));
  EXPECT_THROW(link->read(), LinkError);
  EXPECT_THROW(link->write("?"), LinkError);
  EXPECT_EQ(port->resolve(), ptsname(instrument.get()));
}

TEST_F(SerialPort, AnInstrumentThatTakesNothingDoesNotBlockUs) {
  const auto link = address()->open();
  EXPECT_TRUE(fails_with([&] { link->write(std::string(1'000'000, 'x')); }, "takes no more bytes"));
}

TEST_F(SerialPort, WhatIsNotAPortIsRefusedWithoutOpeningIt) {
  write_file(folder / "notes", "");
  EXPECT_TRUE(fails_with([&] { address("notes")->resolve(); }, "notes is not a serial port"));
  EXPECT_TRUE(fails_with([&] { address("absent")->resolve(); }, "absent does not exist; plug it in"));
  EXPECT_TRUE(fails_with([&] { address("{usb_serial: CAPNOLAB-TEST}")->resolve(); },
                         "no port has the USB serial number CAPNOLAB-TEST"));
}

TEST(Pipe, WaitsForItsWriterDropsOldSoundAndNoticesTheEnd) {
  const ScratchFolder folder;
  const auto address =
      instrument_from("{driver: microphone, pipe: sound}", {.folder = folder.path()}).address;
  ASSERT_EQ(mkfifo((folder / "sound").c_str(), 0600), 0);
  auto link = address->open();
  EXPECT_EQ(link->read(), "");

  Descriptor writer(open((folder / "sound").c_str(), O_WRONLY));
  put(writer, "stale!");
  link.reset();
  link = address->open();
  put(writer, "live");
  writer = {};
  EXPECT_EQ(link->read(), "live");
  EXPECT_THROW(link->read(), LinkError);

  write_file(folder / "sound", "");
  EXPECT_TRUE(fails_with([&] { address->resolve(); }, "is not a pipe"));
}

class FollowedCsv : public testing::Test {
 protected:
  void open_on(const std::string& content) {
    write_file(file, content);
    link = bench.instrument.address->open();
    append("");
  }

  void append(const std::string& bytes, std::ios::openmode mode = std::ios::app) {
    std::ofstream(file, std::ios::binary | mode) << bytes;
    bench.feed(link->read());
  }

  ScratchFolder folder;
  Path file = folder / "cart.csv";
  Bench bench{R"yaml(
driver: csv-follow
file: cart.csv
missing: "-99"
columns:
  - {column: HR, stream: heart_rate, unit: bpm, range: [25 bpm, 250 bpm]}
  - {column: PetCO2, stream: cart_etco2, unit: mmHg}
)yaml",
              {.folder = folder.path()}};
  std::unique_ptr<Link> link;
};

TEST_F(FollowedCsv, StartsAtThePresentEndAndWaitsForWholeRows) {
  open_on("Time,HR,PetCO2\n1,60,30.0\n2,7");
  EXPECT_TRUE(bench.values.empty());
  for (const char byte : "2,38.5\n3,,39\n4,0,-99\n"s) append({byte});
  EXPECT_TRUE(same_values(bench.values[0], {72, missing, missing}));
  EXPECT_TRUE(same_values(bench.values[1], {38.5, 39, missing}));
  EXPECT_EQ(link->take_loss(), "");
}

TEST_F(FollowedCsv, WaitsForTheHeaderOfAnEmptyFile) {
  open_on("");
  append("Time,HR,Pet");
  append("CO2\n");
  append("1,72,38.5\n");
  EXPECT_EQ(bench.values[1], Values{38.5});
}

TEST_F(FollowedCsv, ReadsWhatSpreadsheetsAndWindowsWrite) {
  open_on("\xEF\xBB\xBFTest of 5 May\r\n\r\n\"Note\"; petco2 ;\"HR\"\r\n");
  append("\"a;\"\"b\"\"\";38,5;72\r\ncaf\xE9;39;73\r\n");
  EXPECT_EQ(bench.values[1], (Values{38.5, 39}));

  const auto utf16 = [](std::string_view text) {
    std::string bytes;
    for (const char letter : text) bytes += {letter, '\0'};
    return bytes;
  };
  open_on("\xFF\xFE" + utf16("HR\tPetCO2\r\n60\t30\r\n"));
  for (const char byte : utf16("74\t40.5\r\n")) append({byte});
  EXPECT_EQ(bench.values[0], (Values{72, 73, 74}));
  EXPECT_EQ(bench.skipped, Lines{});
}

TEST_F(FollowedCsv, SkipsRowsThatDoNotFit) {
  open_on("Time,HR,PetCO2\n");
  append("1,72\n2,72,38,5\n3,7x,38\n4,\"72,38\n5,72,\"1,234\"\n6,72,38.5\n");
  EXPECT_EQ(bench.skipped.size(), 5);
  EXPECT_EQ(bench.values[1], Values{38.5});
}

TEST_F(FollowedCsv, SurvivesTruncationAndReplacementWithoutReplayingOldRows) {
  open_on("Time,HR,PetCO2\n1,60,30\n");
  append("PetCO2,HR\n31,61\n32,62\n33,63\n", std::ios::trunc);
  EXPECT_EQ(link->take_loss(), "the file was truncated or replaced");
  append("38,72\n");

  std::filesystem::remove(file);
  EXPECT_EQ(link->read(), "");
  write_file(file, "PetCO2,HR\n31,61\n32,62\n33,63\n38,72\n39,73\n");
  append("");
  EXPECT_EQ(link->take_loss(), "");
  EXPECT_EQ(bench.values[0], (Values{72, 73}));

  write_file(file, "VO2,VCO2\n");
  append("");
  append("50,60\n");
  EXPECT_EQ(bench.values[0].size(), 2);
  EXPECT_EQ(bench.last_condition, "the file has no header that names each of these columns once: HR, PetCO2");
}

}  // namespace
}  // namespace capnolab
