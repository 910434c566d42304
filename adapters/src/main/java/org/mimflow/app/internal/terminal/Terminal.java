package org.mimflow.app.internal.terminal;

import java.io.PrintStream;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import me.tongfei.progressbar.DelegatingProgressBarConsumer;
import me.tongfei.progressbar.ProgressBar;
import me.tongfei.progressbar.ProgressBarBuilder;
import me.tongfei.progressbar.ProgressBarStyle;
import org.jspecify.annotations.Nullable;
import org.mimflow.InputException;
import org.mimflow.internal.util.Progress;

/** Results go to standard output; notices, warnings, errors and progress go to standard error. */
public final class Terminal implements Progress.Listener {
  private static final int WIDTH = 64;

  /** A run shorter than this shows no bar. */
  private static final long PATIENCE_NANOS = 400_000_000;

  private final PrintStream out;
  private final PrintStream err;
  private final long started = System.nanoTime();
  private final StageMeter meter = new StageMeter(started);
  private final Set<String> said = new LinkedHashSet<>();
  private boolean quiet;
  private boolean mute;
  private boolean animated = Boolean.getBoolean("mimflow.terminal");
  private volatile @Nullable ProgressBar bar;

  public Terminal(PrintStream out, PrintStream err) {
    this.out = out;
    this.err = err;
  }

  /** Leaves only JSON, warnings and errors. */
  public void silence() {
    quiet = true;
    animated = false;
  }

  /** Leaves only errors, as on every rank but the first. */
  public void mute() {
    silence();
    mute = true;
  }

  /** The command's product, which --quiet does not hold back. */
  public synchronized void print(String text) {
    clear();
    if (!mute) {
      out.println(text);
    }
    if (out.checkError()) {
      throw new InputException(
          "cannot write to standard output; is the disk full or the pipe closed?");
    }
  }

  public void summary(String text) {
    if (!quiet) {
      print(text);
    }
  }

  public void note(String text) {
    if (!quiet) {
      say(text);
    }
  }

  public void warn(String text) {
    if (said.add(text) && !mute) {
      say("warning: " + text);
    }
  }

  public List<String> warnings() {
    return List.copyOf(said);
  }

  public synchronized void say(String text) {
    clear();
    err.println(text);
  }

  @Override
  public void report(String stage, double done) {
    if (animated) {
      meter.report(stage, done, System.nanoTime());
      if (System.nanoTime() - started > PATIENCE_NANOS) {
        show();
      }
    }
  }

  private synchronized void show() {
    if (bar == null) {
      bar =
          new ProgressBarBuilder()
              .setInitialMax(100)
              .setStyle(ProgressBarStyle.ASCII)
              .setUpdateIntervalMillis(100)
              .hideEta()
              .continuousUpdate()
              .setConsumer(new DelegatingProgressBarConsumer(this::draw, WIDTH))
              .build();
    }
    advance();
  }

  /** The bar's own thread calls this, which moves it on while a stage is silent. */
  private void draw(String line) {
    err.print("\r" + line);
    advance();
  }

  private void advance() {
    ProgressBar shown = bar;
    if (shown != null) {
      shown
          .setExtraMessage((meter.stage() + " ".repeat(12)).substring(0, 12))
          .stepTo(meter.percent(System.nanoTime()));
    }
  }

  public synchronized void clear() {
    if (bar != null) {
      bar.close();
      bar = null;
      err.print("\r" + " ".repeat(WIDTH) + "\r");
    }
  }
}
