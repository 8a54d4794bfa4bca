#include <sys/wait.h>
#include <unistd.h>

#include <fstream>

#include "core/store/recording_writer.hpp"
#include "core/store/verify.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

const RecordedStream tcpco2{1, {"tcpco2", "mmHg", StreamKind::readings, Hertz{1}}, "tcm"};
const RecordedStream co2{2, {"co2", "%", StreamKind::waveform, Hertz{50}}, "daq"};
const RecordedStream sound{3, {"sound", "", StreamKind::audio, Hertz{8000}}, "microphone"};

/// Values that 16 bits hold exactly, and that differ from second to second.
std::vector<double> samples_of(const RecordedStream& stream, int first_second, int seconds = 1) {
  const int rate = static_cast<int>(stream.info.rate.value);
  std::vector<double> values;
  for (int i = first_second * rate; i < (first_second + seconds) * rate; ++i) {
    values.push_back((i % 30'011 - 15'000) / 32768.0);
  }
  return values;
}

/// A second of a stream, from an agent that has sent one such block for each second before it.
Message block(const RecordedStream& stream, int second) {
  const auto values = samples_of(stream, second);
  return {"data/" + stream.info.name + "/" + stream.source,
          {.encoding = Encoding::float64,
           .epoch = 1,
           .sequence = second + 1U,
           .index = second * values.size(),
           .time_ns = Duration(second * 1s).count(),
           .period_ns = 1e9 / stream.info.rate.value},
          encode_samples(values, Encoding::float64)};
}

Message delayed(Message message, Duration delay) {
  message.header.time_ns += delay.count();
  return message;
}

struct Store : testing::Test {
  Store() {
    Documents documents;
    documents.by_role["protocol"] = {"p.yaml", "version: 1\n"};
    RecordingWriter::create(folder.path(), {{"participant", "P01"}}, documents, {tcpco2, co2, sound});
    reopen();
  }

  void reopen() { writer.emplace(folder.path(), UtcAnchor{}); }
  void record(int first, int last) {
    for (int second = first; second <= last; ++second) {
      for (const auto* stream : {&tcpco2, &co2, &sound}) EXPECT_TRUE(writer->offer(block(*stream, second)));
    }
  }
  void record_a_whole_run() {
    record(0, 2);
    writer->offer({"journal/safety", {.epoch = 1, .sequence = 1}, "a page\n"});
    writer->write_event(RunTime(1s), "orchestrator", {"note", "", "'); DROP TABLE facts; --", "Zoë"});
    writer->write_event(RunTime(2s), "safety", {"stop", "limit", "tcpco2 is 65 mmHg", "", {{"value", 65}}});
    writer->write_event(RunTime(3s), "orchestrator", {"run_ended", "terminated", "tcpco2 is 65 mmHg"});
    writer->seal(RunTime(3s));
    writer.reset();
  }
  /// `work` runs in another process, which then dies without closing anything.
  void crash_after(const std::function<void()>& work) {
    writer.reset();
    const pid_t child = fork();
    if (child == 0) {
      reopen();
      work();
      _exit(0);
    }
    int status = -1;
    waitpid(child, &status, 0);
    ASSERT_EQ(status, 0);
  }

  std::vector<double> read(const RecordedStream& stream) const {
    std::vector<double> values;
    Recording(folder.path()).read(stream, [&](const SampleBlock& part) {
      values.insert(values.end(), part.values.begin(), part.values.end());
    });
    return values;
  }
  std::vector<Gap> gaps() {
    if (writer) writer->commit();
    return Recording(folder.path()).gaps();
  }
  Verification verified() const {
    Recording recording(folder.path());
    return verify(recording);
  }
  std::string problems() const {
    std::string all;
    for (const auto& problem : verified().problems) all += problem + "\n";
    return all;
  }
  void edit(const char* sql) const {
    Database(folder / recording_database, Database::Access::write).script(sql);
  }

  ScratchFolder folder;
  std::optional<RecordingWriter> writer;
};

TEST_F(Store, EverythingWrittenIsReadBackExactly) {
  record_a_whole_run();
  for (const auto* stream : {&tcpco2, &co2, &sound}) EXPECT_EQ(read(*stream), samples_of(*stream, 0, 3));
  Recording recording(folder.path());
  EXPECT_EQ(recording.facts().at("participant"), "P01");
  EXPECT_EQ(recording.documents().by_role.at("protocol").text, "version: 1\n");
  EXPECT_EQ(recording.events().at(0).event.text, "'); DROP TABLE facts; --");
  EXPECT_EQ(recording.events().at(0).utc, "1970-01-01T00:00:01.000Z");
  EXPECT_EQ(recording.ending(), (Ending{Outcome::terminated, "limit", "tcpco2 is 65 mmHg", "", RunTime(2s)}));
  std::string journal;
  recording.read_journal([&](std::uint32_t, std::string_view page) { journal += page; });
  EXPECT_EQ(journal, "a page\n");
  EXPECT_TRUE(gaps().empty());
  EXPECT_TRUE(verified().sealed);
  EXPECT_EQ(problems(), "");
}

TEST_F(Store, AMissingReadingIsNullInPlainSqlAndNeverZero) {
  Message readings = block(tcpco2, 0);
  readings.payload = encode_samples(std::vector{40.5, missing, -0.0}, Encoding::float64);
  writer->offer(readings);
  writer->commit();
  Recording recording(folder.path());
  auto rows =
      recording.database().query("SELECT time_s FROM readings WHERE stream = 'tcpco2' AND value IS NULL");
  ASSERT_TRUE(rows.next());
  EXPECT_EQ(rows.number(0), 1);
  EXPECT_TRUE(std::isnan(read(tcpco2).at(1)));
  EXPECT_EQ(problems(), "");
}

TEST_F(Store, MessagesAreStoredOnceAndInOrder) {
  EXPECT_TRUE(writer->offer(block(co2, 0)));
  EXPECT_FALSE(writer->offer(block(co2, 2)));
  for (const int second : {0, 1, 1, 2}) EXPECT_TRUE(writer->offer(block(co2, second)));
  EXPECT_TRUE(gaps().empty());
  EXPECT_EQ(read(co2), samples_of(co2, 0, 3));
}

TEST_F(Store, ABlockThatDoesNotFitTheRigIsRefusedOnTheRecord) {
  Message stray = block(co2, 0);
  stray.topic = "data/co2/tcm";
  writer->offer(stray);
  writer->commit();
  EXPECT_TRUE(read(co2).empty());
  EXPECT_EQ(Recording(folder.path()).events().at(0).event.type, "message_refused");
}

TEST_F(Store, ARecordingCutOffByACrashOpensAsInterruptedWithItsAudio) {
  crash_after([&] {
    record(0, 1);
    writer->commit();
    record(2, 3);
  });
  EXPECT_EQ(Recording(folder.path()).ending().outcome, Outcome::interrupted);
  EXPECT_EQ(Recording(folder.path()).end(), RunTime(2s));
  EXPECT_EQ(read(sound), samples_of(sound, 0, 2));
  EXPECT_FALSE(verified().sealed);
  EXPECT_EQ(problems(), "");
}

TEST_F(Store, ANewWriterTakesUpAfterTheLastCommitAndLosesNoSample) {
  crash_after([&] { record(0, 0); });
  crash_after([&] {
    record(0, 1);
    writer->write_event(RunTime(1s), "safety", {"kept"});
    writer->commit();
    record(2, 6);
    writer->write_event(RunTime(2s), "safety", {"never_committed"});
  });
  reopen();
  EXPECT_EQ(writer->next_sequence("microphone", 1), 3U);
  record(2, 4);
  writer->seal(RunTime(5s));
  writer.reset();

  for (const auto* stream : {&tcpco2, &co2, &sound}) EXPECT_EQ(read(*stream), samples_of(*stream, 0, 5));
  EXPECT_EQ(std::filesystem::file_size(folder / "audio/sound-001.wav"), 44U + 5 * 8000 * 2);
  EXPECT_TRUE(gaps().empty());
  EXPECT_EQ(verified().events, 2);
  EXPECT_EQ(problems(), "");
}

TEST_F(Store, BlocksThatAnAgentCouldNotKeepAreACountedGap) {
  record(0, 1);
  writer->skip_to("daq", 1, 6, RunTime(5s));
  EXPECT_TRUE(writer->offer(block(co2, 5)));
  const Gap gap = gaps().at(0);
  EXPECT_EQ(gap.start, RunTime(2s));
  EXPECT_EQ(gap.end, RunTime(5s));
  EXPECT_EQ(gap.samples, 150);
  EXPECT_EQ(gap.cause, "the recorder was away for longer than the agent could keep its data");
  EXPECT_EQ(Recording(folder.path()).events().at(0).event.type, "messages_lost");
}

TEST_F(Store, ARestartedAgentLeavesAGapAndItsAudioGoesIntoANewFile) {
  record(0, 1);
  Message first = delayed(block(sound, 0), 4s);
  first.header.epoch = 2;
  writer->offer(first);
  EXPECT_EQ(gaps().at(0).samples, 16'000);
  EXPECT_EQ(gaps().at(0).cause, "the microphone agent was restarted");
  EXPECT_EQ(WavFile::open(folder / "audio/sound-002.wav").read(0, 8000), to_pcm(samples_of(sound, 0)));
  EXPECT_EQ(problems(), "");
}

TEST_F(Store, AGapTakesItsCauseFromTheInstrumentsFirstTrouble) {
  record(0, 1);
  std::uint64_t sequence = 3;
  for (const auto* trouble : {"unplugged", "cannot open the port"}) {
    writer->offer({"event/tcm",
                   {.epoch = 1, .sequence = sequence++, .time_ns = 2'500'000'000},
                   to_json(Event{"instrument_trouble", "tcm", trouble})});
  }
  Message next = delayed(block(tcpco2, 2), 7s);
  next.header.sequence = sequence;
  writer->offer(next);
  EXPECT_EQ(gaps().at(0).samples, 7);
  EXPECT_EQ(gaps().at(0).cause, "unplugged");
}

TEST_F(Store, ALateReadingIsNoGapButAMissedOneIs) {
  record(0, 0);
  writer->offer(delayed(block(tcpco2, 1), 400ms));
  writer->offer(block(tcpco2, 2));
  EXPECT_TRUE(gaps().empty());
  writer->offer(delayed(block(tcpco2, 3), 1s));
  EXPECT_EQ(gaps().at(0).samples, 1);
  EXPECT_EQ(gaps().at(0).cause, "no data arrived");
}

TEST_F(Store, AStreamThatEndsEarlyOrNeverStartsIsAGapToTheEndOfTheRun) {
  writer->offer(block(co2, 0));
  writer->seal(RunTime(10s));
  std::map<std::string, std::int64_t> lost;
  for (const auto& gap : gaps()) lost[gap.stream] += gap.samples;
  EXPECT_EQ(lost, (std::map<std::string, std::int64_t>{{"co2", 450}, {"sound", 80'000}, {"tcpco2", 10}}));
}

TEST_F(Store, AStreamThatStartsLateIsAGapFromTheProtocolsStartWhicheverIsStoredFirst) {
  writer->offer(delayed(block(co2, 0), 30s));
  writer->offer({"event/orchestrator",
                 {.epoch = 1, .sequence = 1, .time_ns = Duration(10s).count()},
                 to_json(Event{"protocol_started"})});
  writer->commit();
  reopen();
  writer->offer(delayed(block(tcpco2, 0), 20s));
  writer->offer(delayed(block(sound, 0), 10s));
  std::map<std::string, std::int64_t> lost;
  for (const auto& gap : gaps()) lost[gap.stream] += gap.samples;
  EXPECT_EQ(lost, (std::map<std::string, std::int64_t>{{"co2", 999}, {"tcpco2", 9}}));
}

TEST_F(Store, ANewerFormatOrAForeignFileIsRefused) {
  record_a_whole_run();
  const auto open = [&] { Recording(folder.path()).end(); };
  edit("PRAGMA user_version = 2");
  EXPECT_TRUE(fails_with(open, "format version 2; use a newer capnolab"));
  edit("PRAGMA application_id = 0");
  EXPECT_TRUE(fails_with(open, "capnolab did not write"));
  std::filesystem::remove(folder / recording_database);
  EXPECT_TRUE(fails_with(open, "is not a recording"));
}

struct Verify : Store {
  Verify() {
    record_a_whole_run();
    std::filesystem::copy(folder / recording_database, folder / "untouched.db");
  }

  testing::AssertionResult reports(std::string_view problem) const {
    if (problems().find(problem) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "it found: " << problems();
  }
  testing::AssertionResult catches(const char* sql, std::string_view problem) const {
    std::filesystem::copy(folder / "untouched.db", folder / recording_database,
                          std::filesystem::copy_options::overwrite_existing);
    edit(sql);
    return reports(problem);
  }
};

TEST_F(Verify, CatchesAChangedOrRemovedEvent) {
  EXPECT_TRUE(catches("UPDATE event_log SET who = 'bob' WHERE id = 2", "event 2 has been changed"));
  EXPECT_TRUE(catches("UPDATE event_log SET time_ns = 5 WHERE id = 2", "event 2 has been changed"));
  EXPECT_TRUE(
      catches("UPDATE event_log SET details = '{\"value\":64}' WHERE id = 2", "event 2 has been changed"));
  EXPECT_TRUE(catches("DELETE FROM event_log WHERE id = 2", "one before it removed"));
}

TEST_F(Verify, CatchesAChangedProtocolParticipantUnitOrJournal) {
  EXPECT_TRUE(catches("UPDATE documents SET text = 'version: 2'", "its protocol"));
  EXPECT_TRUE(catches("UPDATE facts SET value = 'P02'", "the run's facts"));
  EXPECT_TRUE(catches("UPDATE stream_log SET unit = 'kPa' WHERE id = 1", "not those that were sealed"));
  EXPECT_TRUE(catches("UPDATE journal_log SET epoch = 2", "the safety journal"));
}

TEST_F(Verify, CatchesAChangedReadingOrBlock) {
  EXPECT_TRUE(catches("UPDATE reading_log SET value = 40 WHERE rowid = 2", "stream tcpco2: its samples"));
  EXPECT_TRUE(catches("UPDATE reading_log SET time_ns = 7 WHERE rowid = 2", "stream tcpco2: its samples"));
  EXPECT_TRUE(
      catches("UPDATE block_log SET data = zeroblob(400) WHERE rowid = 1", "stream co2: its samples"));
}

TEST_F(Verify, CatchesChangedShortenedOrMissingAudio) {
  const Path wav = folder / "audio/sound-001.wav";
  std::fstream(wav, std::ios::in | std::ios::out).seekp(5000).write("xx", 2);
  EXPECT_TRUE(reports("stream sound: its samples have been changed"));
  std::filesystem::resize_file(wav, 20'000);
  EXPECT_TRUE(reports("shorter than it should be"));
  std::filesystem::remove(wav);
  EXPECT_TRUE(reports("sound-001.wav"));
}

TEST_F(Verify, CatchesARemovedTail) {
  EXPECT_TRUE(catches("DELETE FROM reading_log WHERE rowid = 3", "3 samples were stored, but 2 are there"));
  EXPECT_TRUE(catches("DELETE FROM journal_log", "not those that were sealed"));
  EXPECT_TRUE(catches("DELETE FROM event_log WHERE id > 1", "the last 3 events have been removed"));
  EXPECT_FALSE(verified().sealed);
}

}  // namespace
}  // namespace capnolab
