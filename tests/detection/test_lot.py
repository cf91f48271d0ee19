def test_accuracy_on_mit_bih(gross_score):
    assert gross_score("mitdb", "lot").f1 > 0.998
