package org.mimflow.app.internal.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StageMeterTest {
  @Test
  void aSilentStageMovesOnByTheClockAndNeverGoesBack() {
    StageMeter meter = new StageMeter(0);
    meter.report("precondition", 0, 1000);
    int[] percents =
        IntStream.rangeClosed(0, 20).map(tick -> meter.percent(1000 + 100L * tick)).toArray();
    assertThat(percents).isSorted().doesNotHaveDuplicates().startsWith(0);
    assertThat(percents[20]).isLessThan(100);
    meter.report("solve", 0.5, 3000);
    assertThat(meter.percent(9000)).isEqualTo(50);
    meter.report("solve", 0.4, 9000);
    assertThat(meter.percent(9000)).isEqualTo(50);
  }
}
