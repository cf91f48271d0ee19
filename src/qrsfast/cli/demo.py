"""qrsfast demo"""


def demo() -> None:
    """Find the beats of a built-in synthetic recording."""
    from ..detection import detect
    from ..evaluation import evaluate
    from ..synthetic import generate

    ecg = generate(1800, ectopy=0.03, noise_mv=0.03, events=[("tachycardia", 600, 700)])
    peaks = detect(ecg.signal, ecg.fs)
    print(f"A synthetic 30-minute recording with {len(ecg.peaks)} known beats.")
    print(evaluate(ecg.peaks, peaks, ecg.fs))
