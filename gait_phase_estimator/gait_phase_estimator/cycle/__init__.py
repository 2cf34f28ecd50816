"""The continuous cycle and the activity, from a small recurrent network for each sensor."""
