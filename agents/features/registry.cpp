#include "agents/features/feature.hpp"

namespace capnolab {

extern const FeatureKind breathing_feature;
extern const FeatureKind capnogram_feature;
extern const FeatureKind hrv_feature;
extern const FeatureKind hypercapnia_feature;
extern const FeatureKind mental_feature;
extern const FeatureKind metabolism_feature;
extern const FeatureKind qrs_feature;
extern const FeatureKind sound_feature;

const std::vector<const FeatureKind*>& feature_kinds() {
  // One that feeds on another comes after it.
  static const std::vector<const FeatureKind*> kinds{
      &capnogram_feature,   &breathing_feature, &sound_feature, &metabolism_feature,
      &hypercapnia_feature, &qrs_feature,       &hrv_feature,   &mental_feature};
  return kinds;
}

}  // namespace capnolab
