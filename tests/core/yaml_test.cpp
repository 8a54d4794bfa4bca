#include "core/yaml.hpp"

#include "core/text.hpp"
#include "tests/support/fixtures.hpp"

namespace capnolab {
namespace {

YamlNode yaml(const std::string& text) { return YamlNode::parse(text, "p.yaml"); }

TEST(Units, AreConvertedToTheBaseUnit) {
  EXPECT_NEAR(parse_quantity<MmHg>("8.7 kPa").value, 65.255, 0.001);
  EXPECT_EQ(parse_quantity<MmHg>("65 mm Hg").value, 65);
  EXPECT_EQ(parse_quantity<Percent>("2.5%").value, 2.5);
  EXPECT_EQ(parse_quantity<Percent>("2.5\u00A0%").value, 2.5);
  EXPECT_EQ(parse_quantity<Hertz>("30 1/min").value, 0.5);
  EXPECT_EQ(parse_quantity<Volts>("1e-3 V").value, 0.001);
  EXPECT_EQ(yaml("t: 15 min").at("t").duration(), 15min);
}

TEST(Units, AreNeverGuessed) {
  EXPECT_TRUE(fails_with([] { parse_quantity<MmHg>("65"); }, "has no unit"));
  EXPECT_TRUE(fails_with([] { parse_quantity<MmHg>("65 %"); }, "a pressure (mmHg"));
  EXPECT_TRUE(fails_with([] { parse_quantity<MmHg>("65 mmHq"); }, "did you mean 'mmHg'"));
  EXPECT_TRUE(fails_with([] { parse_quantity<Percent>("2,5 %"); }, "use a point"));
  EXPECT_TRUE(fails_with([] { parse_quantity<Percent>("2 5 %"); }, "unknown unit"));
  for (const char* text : {".nan", "nan %", "inf %", "1e999 %"}) {
    EXPECT_THROW(parse_quantity<Percent>(text), std::runtime_error) << text;
  }
}

TEST(Yaml, NamesTheFileLineAndFix) {
  EXPECT_TRUE(
      fails_with([] { yaml("a: 1\nb: 2\na: 3"); }, "p.yaml:3: a: this key is repeated (first on line 1)"));
  EXPECT_TRUE(fails_with(
      [] {
        yaml("a: 1\nduraton: 2").allow_keys({"a", "duration"});
      },
      "p.yaml:2: unknown key 'duraton'; did you mean 'duration'?"));
  EXPECT_TRUE(fails_with([] { yaml("{co2: 2,5 %}").allow_keys({"co2"}); }, "use a point"));
  EXPECT_TRUE(fails_with([] { yaml("a: .nan").at("a").number(); }, "not a finite number"));
  EXPECT_TRUE(fails_with([] { yaml("a: 1\n---\nb: 2"); }, "p.yaml:3: a second document"));
  EXPECT_TRUE(fails_with([] { yaml("version: 2").require_version(1); }, "newer capnolab"));
  EXPECT_TRUE(fails_with([] { yaml("# nothing"); }, "empty"));
  EXPECT_EQ(yaml("# title\n---\na: 1\n...\n").at("a").number(), 1);
}

TEST(Yaml, RefusesAnAliasThatHoldsItself) {
  EXPECT_TRUE(fails_with([] { yaml("a: &x [*x]"); }, "nested"));
}

TEST(Text, IsDecodedAsEditorsSaveIt) {
  using namespace std::string_view_literals;
  EXPECT_EQ(decode_text("\xEF\xBB\xBFx\r\ny\r"), "x\ny\n");
  EXPECT_EQ(decode_text("\xFF\xFEx\0\xE9\0"sv), "xé");
  EXPECT_EQ(decode_text("caf\xE9"), "café");
  EXPECT_EQ(printable("a\x1B[2Jb\u009Bé"), "a [2Jb  é");
}

}  // namespace
}  // namespace capnolab
